//! Copying Java's arrays in and out. When memory runs out these fail, and do not abort the JVM.

use crate::failure::{Failure, Result};
use acmatch::Match;
use jni::Env;
use jni::objects::{JByteArray, JLongArray, JPrimitiveArray, TypeArray};

/// Matches are copied to Java this many at a time.
const PIECE: usize = 1024;

pub fn try_collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(items.len())?;
    all.extend(items);
    Ok(all)
}

pub fn read<T: TypeArray + Default>(env: &Env, array: &JPrimitiveArray<T>) -> Result<Vec<T>> {
    let mut items = try_collect((0..array.len(env)?).map(|_| T::default()))?;
    array.get_region(env, 0, &mut items)?;
    Ok(items)
}

pub fn read_bytes(env: &Env, array: &JByteArray) -> Result<Vec<u8>> {
    read(env, array).map(bytemuck::allocation::cast_vec)
}

pub fn write<'local, T: TypeArray>(
    env: &mut Env<'local>,
    items: &[T],
) -> Result<JPrimitiveArray<'local, T>> {
    let array = allocate(env, items.len())?;
    array.set_region(env, 0, items)?;
    Ok(array)
}

pub fn write_bytes<'local>(env: &mut Env<'local>, bytes: &[u8]) -> Result<JByteArray<'local>> {
    write(env, bytemuck::cast_slice(bytes))
}

/// The array that the class `Matches` reads, or null for no matches.
pub fn write_matches<'local>(
    env: &mut Env<'local>,
    matches: &[Match],
) -> Result<JLongArray<'local>> {
    if matches.is_empty() {
        return Ok(JLongArray::null());
    }
    let array = allocate(env, 3 * matches.len())?;
    for (index, piece) in matches.chunks(PIECE).enumerate() {
        let rows = try_collect(piece.iter().map(|found| {
            [found.start, found.end, u64::from(found.value) << 32 | u64::from(found.pattern)]
        }))?;
        array.set_region(env, (3 * PIECE * index) as i32, bytemuck::cast_slice(&rows))?;
    }
    Ok(array)
}

fn allocate<'local, T: TypeArray>(
    env: &mut Env<'local>,
    len: usize,
) -> Result<JPrimitiveArray<'local, T>> {
    if len > i32::MAX as usize {
        return Err(Failure::out_of_memory("the result is too long for an array: split the text"));
    }
    Ok(JPrimitiveArray::<T>::new(env, len)?)
}
