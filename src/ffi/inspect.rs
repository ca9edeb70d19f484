//! Seeing inside.

use super::arguments::{create, fill, items_mut, present};
use super::automaton::acmatch_automaton;
use super::status::{acmatch_status, guard};
use crate::Trie;
use std::mem::MaybeUninit;

/// A snapshot of the nodes, edges, failure links and outputs of an automaton's patterns. Nodes are
/// numbered from the root, 1, in the order that inserting creates them, whatever the engine does.
pub struct acmatch_trie(Trie);

/// An edge of the trie.
#[repr(C)]
pub struct acmatch_edge {
    /// The node that it leads to.
    pub child: u32,
    /// A byte of a pattern, after folding and without ignored characters.
    pub byte: u8,
}

/// Takes a snapshot of the patterns as they are now. It needs no build, and outlives `a`.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_trie_open(
    a: Option<&acmatch_automaton>,
    out: Option<&mut MaybeUninit<*mut acmatch_trie>>,
) -> acmatch_status {
    guard(|| create(out, || Ok(acmatch_trie(present(a)?.0.trie()?))))
}

/// The nodes are 1 to this number. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_trie_node_count(t: Option<&acmatch_trie>) -> u32 {
    t.map_or(0, |t| t.0.node_count())
}

/// Writes the first `capacity` edges from `node`, in order of bytes, and sets `*total` to the number
/// that there are, which is at most 256.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_trie_children(
    t: Option<&acmatch_trie>,
    node: u32,
    out: *mut MaybeUninit<acmatch_edge>,
    capacity: usize,
    total: Option<&mut MaybeUninit<usize>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let room = unsafe { items_mut(out, capacity) }?;
        let edges = present(t)?.0.children(node)?.map(|(byte, child)| acmatch_edge { child, byte });
        present(total)?.write(fill(room, edges));
        Ok(())
    })
}

/// Sets `*out` to the node of the longest proper suffix of `node`. That of the root is the root.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_trie_fail(
    t: Option<&acmatch_trie>,
    node: u32,
    out: Option<&mut MaybeUninit<u32>>,
) -> acmatch_status {
    guard(|| {
        present(out)?.write(present(t)?.0.fail(node)?);
        Ok(())
    })
}

/// Writes the first `capacity` of the patterns that end on reaching `node`, longest first, and sets
/// `*total` to the number that there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_trie_outputs(
    t: Option<&acmatch_trie>,
    node: u32,
    out: *mut MaybeUninit<u32>,
    capacity: usize,
    total: Option<&mut MaybeUninit<usize>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let room = unsafe { items_mut(out, capacity) }?;
        present(total)?.write(fill(room, present(t)?.0.outputs(node)?));
        Ok(())
    })
}

/// Frees a snapshot.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_trie_free(t: Option<Box<acmatch_trie>>) {
    drop(t);
}
