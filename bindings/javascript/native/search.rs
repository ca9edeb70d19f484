//! The searches of whole texts. Each reads the first `len` bytes of the input.

use crate::exchange::{Answer, Exchange, Stop, extend, to_utf16};
use crate::set::{Kind, Set};

/// Which matches are wanted.
#[repr(u32)]
#[allow(dead_code, reason = "JavaScript makes them")]
enum Wanted {
    All,
    First,
    Distinct,
    /// Those that do not overlap, as `Automaton::replace` chooses them.
    Replaced,
}

/// Gives matches, and answers how many.
#[unsafe(no_mangle)]
extern "C" fn search(
    exchange: &mut Exchange,
    Set { automaton, needs, .. }: &Set,
    len: usize,
    kind: Kind,
    wanted: Wanted,
) -> Answer {
    exchange.answer(|input, output| {
        needs.admit(kind)?;
        let (text, mut stop) = (&input[..len], Stop::default());
        match wanted {
            Wanted::All => {
                let flow = automaton.scan(text, |found| stop.unless(output.add_matches(found)));
                stop.outcome(flow)?;
            }
            Wanted::First => output.add_matches(automaton.find(text)?.as_slice())?,
            Wanted::Distinct => output.add_matches(&automaton.find_distinct(text)?)?,
            Wanted::Replaced => {
                let flow = automaton.scan_batch_leftmost(text, &[0, len as u64], |found, _| {
                    stop.unless(output.add_matches(found))
                });
                stop.outcome(flow)?;
            }
        }
        if kind == Kind::Wide {
            to_utf16(text, &mut output.offsets)?;
        }
        Ok(output.match_count() as Answer)
    })
}

/// The input has `count` texts, and after them the length of each in 4 bytes. Gives their matches,
/// and answers how many. The numbers go on with how many each text has.
#[unsafe(no_mangle)]
extern "C" fn search_batch(
    exchange: &mut Exchange,
    set: &Set,
    len: usize,
    kind: Kind,
    count: usize,
) -> Answer {
    exchange.answer(|input, output| {
        set.needs.admit(kind)?;
        let (texts, lengths) = input.split_at(len);
        let (mut bounds, mut counts) = (zeros::<u64>(count + 1)?, zeros::<u32>(count)?);
        for (text, &length) in lengths.as_chunks().0[..count].iter().enumerate() {
            let (start, length) = (bounds[text] as usize, u32::from_le_bytes(length) as usize);
            let len = if kind == Kind::Wide { utf8_len(&texts[start..], length) } else { length };
            bounds[text + 1] = (start + len) as u64;
        }

        let mut stop = Stop::default();
        let flow = set.automaton.scan_batch(texts, &bounds, |found, owners| {
            owners.iter().for_each(|&text| counts[text] += 1);
            stop.unless(output.add_matches(found))
        });
        stop.outcome(flow)?;

        if kind == Kind::Wide {
            let mut unconverted = &mut output.offsets[..];
            for (&start, &count) in bounds.iter().zip(&counts) {
                let offsets;
                (offsets, unconverted) = unconverted.split_at_mut(2 * count as usize);
                to_utf16(&texts[start as usize..], offsets)?;
            }
        }
        extend(&mut output.numbers, &counts)?;
        Ok(output.match_count() as Answer)
    })
}

fn zeros<T: Copy + Default>(len: usize) -> acmatch::Result<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(len)?;
    all.resize(len, T::default());
    Ok(all)
}

/// How many bytes the first `units` UTF-16 units of `text` take.
fn utf8_len(text: &[u8], mut units: usize) -> usize {
    const TOP_BITS: u64 = u64::from_ne_bytes([0x80; 8]);
    let mut len = 0;
    // Each byte begins a unit unless it is 10xxxxxx, and one of 1111xxxx begins two.
    while let Some(&bytes) = text[len..].first_chunk() {
        let word = u64::from_ne_bytes(bytes);
        let first = (!word | word << 1) & TOP_BITS;
        let second = word & word << 1 & word << 2 & word << 3 & TOP_BITS;
        let begun = (first | second >> 1).count_ones() as usize;
        if begun > units {
            break;
        }
        (len, units) = (len + bytes.len(), units - begun);
    }
    for &byte in &text[len..] {
        let begun = usize::from(byte & 0xc0 != 0x80) + usize::from(byte >= 0xf0);
        if begun > units {
            break;
        }
        (len, units) = (len + 1, units - begun);
    }
    len
}

#[unsafe(no_mangle)]
extern "C" fn contains(exchange: &mut Exchange, set: &Set, len: usize, kind: Kind) -> Answer {
    exchange.answer(|input, _| {
        set.needs.admit(kind)?;
        Ok(set.automaton.contains(&input[..len])?.into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn count(exchange: &mut Exchange, set: &Set, len: usize, kind: Kind) -> Answer {
    exchange.answer(|input, _| {
        set.needs.admit(kind)?;
        Ok(set.automaton.count(&input[..len])? as Answer)
    })
}

/// Gives the masked text as bytes. JavaScript has checked that `mask` is a character.
#[unsafe(no_mangle)]
extern "C" fn mask(
    exchange: &mut Exchange,
    set: &Set,
    len: usize,
    kind: Kind,
    mask: u32,
) -> Answer {
    exchange.answer(|input, output| {
        set.needs.admit(kind)?;
        output.bytes = set.automaton.mask(&input[..len], mask.try_into().unwrap_or_default())?;
        Ok(0.0)
    })
}
