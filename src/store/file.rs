//! Saved automata as files. Paths go straight to the system, since the standard library would
//! allocate for long ones, and so could abort.

use super::header::Header;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::memory::{Image, Mapping, Table};
use arrayvec::ArrayVec;
use std::ffi::{CStr, c_int};
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

const PATH_MAX: usize = libc::PATH_MAX as usize;

impl Automaton {
    /// Writes the built automaton to `path`. A crash or a full disk leaves the old file whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.built()?;
        let path = CPath::new(&[path.as_ref().as_os_str().as_bytes()])?.resolved()?;
        let write = |mut file: &File| self.write(&mut |bytes| Ok(file.write_all(bytes)?));
        let old = path.status();
        if old.is_some_and(|old| old.st_mode & libc::S_IFMT != libc::S_IFREG) {
            // A device or a pipe must not be replaced by a file.
            return write(&path.open(libc::O_WRONLY, 0)?);
        }

        let mode = old.map(|old| old.st_mode & 0o777);
        let (temporary, file) = create_beside(&path, mode.unwrap_or(0o666))?;
        let written = write(&file).and_then(|()| {
            if let Some(mode) = mode {
                file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(mode))?;
            }
            file.sync_all()?;
            temporary.rename(&path)
        });
        match written {
            // The new file is in place by now, so failing to make its name durable is no failure.
            Ok(()) => drop(
                CPath::new(&[path.folder(), b"."])?
                    .open(libc::O_RDONLY, 0)
                    .map(|folder| folder.sync_all()),
            ),
            Err(_) => temporary.remove(),
        }
        written
    }

    /// Reads an automaton that [`Self::save`] wrote. It is built and ready.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let (mut file, header, is_regular) = open_saved(path.as_ref())?;
        let mut bytes = if is_regular { Table::zeroed(header.len())? } else { Table::default() };
        if is_regular {
            bytes[..Header::LEN].copy_from_slice(bytemuck::bytes_of(&header));
            let read = read_up_to(&mut file, &mut bytes[Header::LEN..])?;
            header.check_len(Header::LEN + read)?;
        } else {
            // Nothing vouches for the length in the header of a pipe, so memory follows the bytes.
            bytes.extend(bytemuck::bytes_of(&header))?;
            let mut piece = [0; 4096];
            while let read @ 1.. = read_up_to(&mut file, &mut piece)?
                && bytes.len() <= header.len()
            {
                bytes.extend(&piece[..read])?;
            }
        }
        Self::from_image(Image::Copied(bytes))
    }

    /// Like [`Self::load`], but the tables stay in the file, and processes share them.
    ///
    /// # Safety
    /// The file must not be changed in place, or cut, while the automaton or any of its streams
    /// lives. Replacing it, as [`Self::save`] does, is safe.
    pub unsafe fn load_mapped(path: impl AsRef<Path>) -> Result<Self> {
        let (file, header, _) = open_saved(path.as_ref())?;
        header.check_len(file.metadata()?.len() as usize).map_err(|_| Error::Io(libc::ENODEV))?;
        // SAFETY: the file has that length, and the caller vouches that it will not change.
        Self::from_image(Image::Mapped(unsafe { Mapping::new(&file, header.len()) }?))
    }
}

/// The file after its header, the header, and whether the file is a regular one of that length.
fn open_saved(path: &Path) -> Result<(File, Header, bool)> {
    let mut file = CPath::new(&[path.as_os_str().as_bytes()])?.open(libc::O_RDONLY, 0)?;
    let mut start = [0; Header::LEN];
    let read = read_up_to(&mut file, &mut start)?;
    let header = Header::parse(&start[..read])?;
    let metadata = file.metadata()?;
    if metadata.is_file() {
        header.check_len(metadata.len() as usize)?;
    }
    Ok((file, header, metadata.is_file()))
}

/// Fills `buffer` unless the file ends first.
fn read_up_to(file: &mut File, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match file.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(read) => filled += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(filled)
}

/// A new file in the folder of `path`, from which a rename is atomic.
fn create_beside(path: &CPath, mode: libc::mode_t) -> Result<(CPath, File)> {
    static COUNTER: AtomicU32 = AtomicU32::new(0);
    loop {
        let mut name = ArrayVec::<u8, 48>::new();
        write!(
            name,
            ".acmatch-{}-{}.tmp",
            std::process::id(),
            COUNTER.fetch_add(1, Ordering::Relaxed)
        )?;
        let temporary = CPath::new(&[path.folder(), &name])?;
        match temporary.open(libc::O_WRONLY | libc::O_CREAT | libc::O_EXCL, mode) {
            Err(Error::Io(libc::EEXIST)) => {}
            opened => return Ok((temporary, opened?)),
        }
    }
}

/// A path that ends in its only NUL.
struct CPath(ArrayVec<u8, PATH_MAX>);

impl CPath {
    fn new(parts: &[&[u8]]) -> Result<Self> {
        if parts.iter().any(|part| part.contains(&0)) {
            return Err(Error::Io(libc::EINVAL));
        }
        let mut path = ArrayVec::new();
        for part in parts.iter().chain([&&[0][..]]) {
            path.try_extend_from_slice(part).map_err(|_| Error::Io(libc::ENAMETOOLONG))?;
        }
        Ok(Self(path))
    }

    fn as_ptr(&self) -> *const libc::c_char {
        self.0.as_ptr().cast()
    }

    /// Up to and with the last slash.
    fn folder(&self) -> &[u8] {
        &self.0[..self.0.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1)]
    }

    /// With symbolic links followed, if the file exists, so that saving replaces it and not a link.
    fn resolved(self) -> Result<Self> {
        let mut real = [0u8; PATH_MAX];
        // SAFETY: the path is a C string, and the buffer has the size that `realpath` asks for.
        let found = unsafe { !libc::realpath(self.as_ptr(), real.as_mut_ptr().cast()).is_null() };
        match CStr::from_bytes_until_nul(&real) {
            Ok(real) if found => Self::new(&[real.to_bytes()]),
            _ => Ok(self),
        }
    }

    fn status(&self) -> Option<libc::stat> {
        let mut status = std::mem::MaybeUninit::uninit();
        // SAFETY: the path is a C string, and `stat` fills the status when it succeeds.
        unsafe {
            (libc::stat(self.as_ptr(), status.as_mut_ptr()) == 0).then(|| status.assume_init())
        }
    }

    fn open(&self, flags: c_int, mode: libc::mode_t) -> Result<File> {
        // SAFETY: the path is a C string, and a new descriptor has no other owner.
        unsafe {
            Ok(File::from_raw_fd(checked(libc::open(
                self.as_ptr(),
                flags | libc::O_CLOEXEC,
                mode,
            ))?))
        }
    }

    fn rename(&self, to: &Self) -> Result<()> {
        // SAFETY: both paths are C strings.
        checked(unsafe { libc::rename(self.as_ptr(), to.as_ptr()) }).map(drop)
    }

    fn remove(&self) {
        // SAFETY: the path is a C string.
        unsafe { libc::unlink(self.as_ptr()) };
    }
}

fn checked(result: c_int) -> Result<c_int> {
    if result < 0 { Err(io::Error::last_os_error().into()) } else { Ok(result) }
}
