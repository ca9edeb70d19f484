//! Saving and loading. A path comes as the bytes that the system knows it by.

use crate::arrays::{read_bytes, write_bytes};
use crate::failure::{Failure, Result, run};
use crate::set::Set;
use acmatch::Automaton;
use jni::objects::{JByteArray, JClass};
use jni::{Env, EnvUnowned, jni_mangle};
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

fn read_path(env: &Env, path: &JByteArray) -> Result<PathBuf> {
    Ok(OsString::from_vec(read_bytes(env, path)?).into())
}

#[jni_mangle("acmatch.Native")]
pub fn save(env: EnvUnowned, _: JClass, set: &Set, path: JByteArray) {
    run(env, |env| {
        let path = read_path(env, &path)?;
        set.automaton.save(&path).map_err(|error| Failure::of_file(&path, error))
    })
}

#[jni_mangle("acmatch.Native")]
pub fn load(env: EnvUnowned, _: JClass, path: JByteArray, mapped: bool) -> Option<Box<Set>> {
    run(env, |env| {
        let path = read_path(env, &path)?;
        let loaded = if mapped {
            // SAFETY: `Automaton.loadMapped` tells its caller that the file must not change.
            unsafe { Automaton::load_mapped(&path) }
        } else {
            Automaton::load(&path)
        };
        Ok(Some(Set::new(loaded.map_err(|error| Failure::of_file(&path, error))?)))
    })
}

#[jni_mangle("acmatch.Native")]
pub fn to_bytes<'local>(env: EnvUnowned<'local>, _: JClass, set: &Set) -> JByteArray<'local> {
    run(env, |env| write_bytes(env, &set.automaton.to_bytes()?))
}

#[jni_mangle("acmatch.Native")]
pub fn from_bytes(env: EnvUnowned, _: JClass, saved: JByteArray) -> Option<Box<Set>> {
    run(env, |env| Ok(Some(Set::new(Automaton::from_bytes(&read_bytes(env, &saved)?)?))))
}
