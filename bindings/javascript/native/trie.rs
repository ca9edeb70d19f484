//! The trie as a person would draw it.

use crate::exchange::{Answer, Exchange, extend, to_utf16};
use crate::set::{Kind, Set};

/// Gives numbers, and answers how many. Each node has its failure link, the count of its edges, the
/// byte and the child of each, the count of its outputs, and those.
#[unsafe(no_mangle)]
extern "C" fn trie_nodes(exchange: &mut Exchange, set: &Set) -> Answer {
    exchange.answer(|_, output| {
        let (trie, numbers) = (set.automaton.trie()?, &mut output.numbers);
        for node in 1..=trie.node_count() {
            extend(numbers, &[trie.fail(node)?, trie.children(node)?.count() as u32])?;
            for (byte, child) in trie.children(node)? {
                extend(numbers, &[byte.into(), child])?;
            }
            extend(numbers, &[trie.outputs(node)?.count() as u32])?;
            for pattern in trie.outputs(node)? {
                extend(numbers, &[pattern])?;
            }
        }
        Ok(numbers.len() as Answer)
    })
}

/// Gives as numbers the bytes that a walk of the input reads, and as offsets where each came from.
/// It answers how many there are.
#[unsafe(no_mangle)]
extern "C" fn trie_steps(exchange: &mut Exchange, set: &Set, len: usize, kind: Kind) -> Answer {
    exchange.answer(|input, output| {
        let (text, mut kept) = (&input[..len], Ok(()));
        set.automaton.trie()?.for_each_step(text, |byte, mut offset| {
            // A string has no offset inside a character.
            while kind == Kind::Wide && text[offset] & 0xc0 == 0x80 {
                offset -= 1;
            }
            kept = kept
                .and_then(|()| extend(&mut output.numbers, &[byte.into()]))
                .and_then(|()| extend(&mut output.offsets, &[offset as u64]));
        });
        kept?;
        if kind == Kind::Wide {
            to_utf16(text, &mut output.offsets)?;
        }
        Ok(output.numbers.len() as Answer)
    })
}
