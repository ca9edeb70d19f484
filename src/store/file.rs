//! Saved automata as files. Paths go straight to the system, since the standard library would
//! allocate for long ones, and so could abort.

use super::header::Header;
use crate::automaton::Automaton;
use crate::error::{Error, Result, ensure};
use crate::memory::{Image, Mapping, Table};
use arrayvec::ArrayVec;
use std::ffi::c_int;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

const PATH_MAX: usize = libc::PATH_MAX as usize;
/// The longest chain of symbolic links that Linux follows.
const MAX_LINKS: usize = 40;

impl Automaton {
    /// Writes the built automaton to `path`. A crash or a full disk leaves the old file whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.built()?;
        let path = CPath::new(&[path.as_ref().as_os_str().as_bytes()])?;
        let write = |mut file: &File| self.write(&mut |bytes| Ok(file.write_all(bytes)?));
        let old = path.status();
        if old.is_some_and(|old| old.st_mode & libc::S_IFMT != libc::S_IFREG) {
            // A device or a pipe must not be replaced by a file.
            return write(&path.open(libc::O_WRONLY, 0)?);
        }

        let path = path.past_links()?;
        // A link to an open file that has no name, such as a deleted one, leaves nothing to replace.
        ensure(old.is_none() || path.status().is_some(), Error::Io(libc::ENOENT))?;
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
        Self::from_image(Saved::open(path.as_ref())?.read()?)
    }

    /// Like [`Self::load`], but the tables stay in the file, and processes share them. A pipe or a
    /// device cannot be mapped, so it is read.
    ///
    /// # Safety
    /// The file must not be changed in place, or cut, while the automaton or any of its streams
    /// lives. Replacing it, as [`Self::save`] does, is safe.
    pub unsafe fn load_mapped(path: impl AsRef<Path>) -> Result<Self> {
        let saved = Saved::open(path.as_ref())?;
        Self::from_image(if saved.is_regular {
            // SAFETY: the file has that length, and the caller vouches that it will not change.
            Image::Mapped(unsafe { Mapping::new(&saved.file, saved.header.len()) }?)
        } else {
            saved.read()?
        })
    }
}

/// A file that has been read as far as the end of its header.
struct Saved {
    file: File,
    header: Header,
    /// If so, it has the length that the header gives.
    is_regular: bool,
}

impl Saved {
    fn open(path: &Path) -> Result<Self> {
        let mut file = CPath::new(&[path.as_os_str().as_bytes()])?.open(libc::O_RDONLY, 0)?;
        let mut start = [0; Header::LEN];
        let read = read_up_to(&mut file, &mut start)?;
        let header = Header::parse(&start[..read])?;
        let metadata = file.metadata()?;
        if metadata.is_file() {
            header.check_len(metadata.len() as usize)?;
        }
        Ok(Self { file, header, is_regular: metadata.is_file() })
    }

    fn read(self) -> Result<Image> {
        let Self { mut file, header, is_regular } = self;
        let mut bytes = Table::zeroed(if is_regular { header.len() } else { Header::LEN })?;
        bytes[..Header::LEN].copy_from_slice(bytemuck::bytes_of(&header));
        if is_regular {
            let read = read_up_to(&mut file, &mut bytes[Header::LEN..])?;
            header.check_len(Header::LEN + read)?;
        } else {
            // Nothing vouches for the length in the header of a pipe, so memory follows the bytes.
            let mut piece = [0; 4096];
            while bytes.len() <= header.len()
                && let read @ 1.. = read_up_to(&mut file, &mut piece)?
            {
                bytes.extend(&piece[..read])?;
            }
        }
        Ok(Image::Copied(bytes))
    }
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

    /// Where its symbolic links lead, so that saving replaces or makes that file and not a link.
    fn past_links(mut self) -> Result<Self> {
        let mut buffer = [0u8; PATH_MAX];
        for _ in 0..=MAX_LINKS {
            // SAFETY: the path is a C string, and the buffer has the size that is passed.
            let len =
                unsafe { libc::readlink(self.as_ptr(), buffer.as_mut_ptr().cast(), PATH_MAX) };
            let Ok(len) = usize::try_from(len) else { return Ok(self) };
            let folder = if buffer[0] == b'/' { &[] } else { self.folder() };
            self = Self::new(&[folder, &buffer[..len]])?;
        }
        Err(Error::Io(libc::ELOOP))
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
