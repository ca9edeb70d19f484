//! Unix. The command's only unsafe code is here, in calls to the C library.

use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};
use rustix::io::retry_on_intr;
use std::ffi::{CStr, c_int};
use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileExt, MetadataExt, fchown};
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

/// `io::Stdout` would search each block for its last line, and write it in two parts.
pub fn write_output(mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        bytes = &bytes[retry_on_intr(|| rustix::io::write(io::stdout(), bytes))?..];
    }
    Ok(())
}

fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

pub fn standard_input() -> io::Result<File> {
    duplicate(io::stdin())
}

pub fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    file.metadata().map(Some)
}

/// Appends what one read brings, within the capacity of `bytes`.
pub fn read_more(file: &File, bytes: &mut Vec<u8>) -> io::Result<usize> {
    Ok(retry_on_intr(|| rustix::io::read(file, rustix::buffer::spare_capacity(bytes)))?)
}

pub fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(bytes, offset)
}

fn is_same_as_output(other: io::Result<Metadata>) -> bool {
    static OUTPUT: LazyLock<Option<Metadata>> =
        LazyLock::new(|| duplicate(io::stdout()).and_then(|file| file.metadata()).ok());
    let identity = |file: &Metadata| (file.dev(), file.ino());
    other.is_ok_and(|other| OUTPUT.as_ref().map(identity) == Some(identity(&other)))
}

pub fn is_output(file: &File) -> bool {
    is_same_as_output(file.metadata())
}

pub fn is_output_discarded() -> bool {
    is_same_as_output(std::fs::metadata("/dev/null"))
}

/// What tells a folder from every other, by whatever path it is reached.
pub type Identity = (u64, u64);

pub fn identity(folder: &Path) -> io::Result<Identity> {
    folder.metadata().map(|folder| (folder.dev(), folder.ino()))
}

/// Linux grants a read lease only on a file that nobody has open for writing.
#[cfg(target_os = "linux")]
pub fn is_open_for_writing(file: &File) -> bool {
    use std::os::fd::AsRawFd;
    /// NFS, CIFS and SMB2, which also refuse a lease that their server has not offered.
    const REMOTE: [u32; 3] = [0x6969, 0xff53_4d42, 0xfe53_4d42];
    // SAFETY: ignoring a signal runs no code, and the descriptor is open while `file` lives.
    let lease = |kind: c_int| unsafe {
        // A writer that comes during the lease sends this, which would end the process.
        libc::signal(libc::SIGIO, libc::SIG_IGN);
        libc::fcntl(file.as_raw_fd(), libc::F_SETLEASE, kind)
    };
    if lease(libc::F_RDLCK) == 0 {
        lease(libc::F_UNLCK);
        return false;
    }
    io::Error::last_os_error().kind() == io::ErrorKind::WouldBlock
        && rustix::fs::fstatfs(file).is_ok_and(|system| !REMOTE.contains(&(system.f_type as u32)))
}

/// Other systems have no leases to tell by.
#[cfg(not(target_os = "linux"))]
pub fn is_open_for_writing(_: &File) -> bool {
    false
}

pub fn has_other_names(file: &Metadata) -> bool {
    file.nlink() > 1
}

/// Gives `new` the owner, mode and extended attributes of `old`. The last hold its access list.
pub fn copy_access(old: &File, new: &File) -> io::Result<()> {
    let (wanted, actual) = (old.metadata()?, new.metadata()?);
    if (wanted.uid(), wanted.gid()) != (actual.uid(), actual.gid()) {
        fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
    }
    // A new file inherits the access list of its folder, which the old one may not have had.
    let _ = fremovexattr(new, "system.posix_acl_access");
    let (mut names, mut value) = (vec![0; 64 << 10], vec![0; 64 << 10]);
    let len = flistxattr(old, &mut names[..]).unwrap_or(0);
    for name in names[..len].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
        let copied = fgetxattr(old, name, &mut value[..])
            .and_then(|len| fsetxattr(new, name, &value[..len], XattrFlags::empty()));
        // Security labels are the system's to give.
        if !name.starts_with(b"security.") {
            copied?;
        }
    }
    // Changing the owner clears the set-user-id bit, so the mode comes last.
    new.set_permissions(wanted.permissions())
}

static HELD_SIGNAL: AtomicI32 = AtomicI32::new(0);

/// Holds back Ctrl-C and its like until `work` is over, so that it leaves no temporary file.
/// A write past `ulimit -f` fails meanwhile as one to a full disk does.
pub fn holding_signals<T>(work: impl FnOnce() -> T) -> T {
    use libc::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
    extern "C" fn hold(signal: c_int) {
        HELD_SIGNAL.store(signal, Relaxed);
    }
    // SAFETY: the handler is none, an earlier one, or `hold`, which only stores to an atomic.
    let set = |signal, handler| unsafe { libc::signal(signal, handler) };
    let held = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
    let before = held.map(|signal| {
        let handler = set(signal, hold as extern "C" fn(c_int) as libc::sighandler_t);
        if handler == libc::SIG_IGN {
            set(signal, handler);
        }
        (signal, handler)
    });
    let on_size_limit = set(SIGXFSZ, libc::SIG_IGN);
    let outcome = work();
    set(SIGXFSZ, on_size_limit);
    for (signal, handler) in before {
        set(signal, handler);
    }
    if let signal @ 1.. = HELD_SIGNAL.swap(0, Relaxed) {
        // SAFETY: any signal may be raised.
        unsafe { libc::raise(signal) };
    }
    outcome
}

/// Whether long work within `holding_signals` should give up.
pub fn is_interrupted() -> bool {
    HELD_SIGNAL.load(Relaxed) != 0
}

/// The user's locale, if its characters are UTF-8. grep asks the C library about them, so we do.
#[derive(Clone, Copy)]
pub struct Utf8Locale(());

unsafe extern "C" {
    safe fn iswalnum(character: u32) -> c_int;
    safe fn towupper(character: u32) -> u32;
}

impl Utf8Locale {
    pub fn of_user() -> Option<Self> {
        // SAFETY: the locale is set once, before any call that reads it. `nl_langinfo` gives a
        // string that ends with NUL, and that lasts until the locale is set again.
        static IS_UTF_8: LazyLock<bool> = LazyLock::new(|| unsafe {
            libc::setlocale(libc::LC_CTYPE, c"".as_ptr());
            CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) == c"UTF-8"
        });
        IS_UTF_8.then_some(Self(()))
    }

    pub fn is_alphanumeric(self, character: char) -> bool {
        iswalnum(character.into()) != 0
    }

    pub fn upper_case(self, character: char) -> char {
        char::from_u32(towupper(character.into())).unwrap_or(character)
    }
}
