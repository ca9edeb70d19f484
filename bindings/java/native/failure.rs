//! Errors and panics, as Java's exceptions.

use acmatch::Error;
use jni::errors::{ErrorPolicy, JniError};
use jni::strings::{JNIStr, JNIString};
use jni::{Env, EnvUnowned, jni_str};
use std::any::Any;
use std::borrow::Cow;
use std::collections::TryReserveError;
use std::io::{self, ErrorKind};
use std::path::Path;

pub type Result<T> = std::result::Result<T, Failure>;

/// An exception to throw.
pub struct Failure {
    class: &'static JNIStr,
    message: Cow<'static, str>,
}

impl Failure {
    fn new(class: &'static JNIStr, message: impl Into<Cow<'static, str>>) -> Self {
        Self { class, message: message.into() }
    }

    pub fn argument(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(jni_str!("java/lang/IllegalArgumentException"), message)
    }

    pub fn out_of_memory(message: &'static str) -> Self {
        Self::new(jni_str!("java/lang/OutOfMemoryError"), message)
    }

    fn fault(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(jni_str!("java/lang/InternalError"), message)
    }

    pub fn of_pattern(number: usize, error: Error) -> Self {
        Self { message: format!("pattern {number}: {error}").into(), ..error.into() }
    }

    /// The exception that `java.nio.file.Files` would throw.
    pub fn of_file(path: &Path, error: Error) -> Self {
        let path = path.display().to_string();
        let kind = match error {
            Error::OutOfMemory => return error.into(),
            Error::Io(errno) => io::Error::from_raw_os_error(errno).kind(),
            _ => ErrorKind::InvalidData,
        };
        match kind {
            ErrorKind::NotFound => Self::new(jni_str!("java/nio/file/NoSuchFileException"), path),
            ErrorKind::PermissionDenied => {
                Self::new(jni_str!("java/nio/file/AccessDeniedException"), path)
            }
            _ => Self::new(jni_str!("java/io/IOException"), format!("{path}: {error}")),
        }
    }

    fn throw(self, env: &mut Env) {
        if !env.exception_check() {
            // Its result is an error even on success, to say that an exception is pending.
            let _ = env.throw_new(self.class, JNIString::new(self.message));
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfMemory => Self::out_of_memory("acmatch is out of native memory"),
            _ => Self::argument(error.to_string()),
        }
    }
}

impl From<TryReserveError> for Failure {
    fn from(_: TryReserveError) -> Self {
        Error::OutOfMemory.into()
    }
}

impl From<jni::errors::Error> for Failure {
    fn from(error: jni::errors::Error) -> Self {
        match error {
            jni::errors::Error::JniCall(JniError::NoMemory) => {
                Self::out_of_memory("Java heap space")
            }
            _ => Self::fault(error.to_string()),
        }
    }
}

/// Runs the body of a native method. If it fails or panics, the method throws.
pub fn run<'local, T: Default + 'local>(
    mut env: EnvUnowned<'local>,
    body: impl FnOnce(&mut Env<'local>) -> Result<T>,
) -> T {
    env.with_env(body).resolve::<Throw>()
}

struct Throw;

impl<T: Default> ErrorPolicy<T, Failure> for Throw {
    type Captures<'local: 'method, 'method> = ();

    fn on_error<'local: 'method, 'method>(
        env: &mut Env<'local>,
        _: &mut Self::Captures<'local, 'method>,
        failure: Failure,
    ) -> jni::errors::Result<T> {
        failure.throw(env);
        Ok(T::default())
    }

    fn on_panic<'local: 'method, 'method>(
        env: &mut Env<'local>,
        _: &mut Self::Captures<'local, 'method>,
        _: Box<dyn Any + Send>,
    ) -> jni::errors::Result<T> {
        Failure::fault("a fault in acmatch itself: please report it").throw(env);
        Ok(T::default())
    }
}
