//! A sieve for masked keys whose fixed bytes are not side by side.
//!
//! The other passes need a run of fixed bytes, and `a?b?c?d` has none longer than one. Here a class is
//! a *template* of places instead, such as `x.x.x.x`, and a key joins one that its fixed bytes fill
//! somewhere. Every class is looked up at every place of the text, so a few are chosen that serve
//! the most keys.

use super::anchor::Anchor;
use super::index::{CLASSES, Class, Index, Materials};
use super::{Indexed, Pass, Sieve};
use crate::engines::keys::{Key, Keys};
use crate::error::Result;
use crate::tuning::cost;
use arrayvec::ArrayVec;

/// How many keys judge the templates, and how many of those propose some.
const JUDGES: usize = 128;
const PROPOSERS: usize = 12;

/// A bit for each of its places. The lowest is set.
#[derive(Clone, Copy, PartialEq)]
struct Template(u16);

impl Template {
    /// Every key has a fixed byte.
    const ONE_BYTE: Self = Self(1);

    fn places(self) -> impl Iterator<Item = usize> {
        (0..u16::BITS as usize).filter(move |place| self.0 >> place & 1 == 1)
    }

    /// A bit for each offset at which the `fixed` bytes fill it.
    fn fits(self, fixed: u128) -> u128 {
        self.places().fold(u128::MAX, |fits, place| fits & fixed >> place)
    }

    /// The cycles a byte that one key of it costs, if a text has a byte of it at one place in 16.
    fn cost(self) -> f32 {
        (cost::SURVIVOR + cost::ENTRY) as f32 / 16f32.powi(self.0.count_ones() as i32)
    }

    fn class(self) -> Class {
        let hashed = self.places().fold(0u128, |bits, place| bits | 0xff << (8 * place));
        Class { span: self.0.ilog2() as usize + 1, hashed: bytemuck::cast(hashed) }
    }
}

/// The 128 bytes of `key` of which most are fixed: where they begin, and a bit for each that is.
fn fixed_bytes(key: &Key) -> (usize, u128) {
    let bits = |start: usize| {
        let places = start..key.bytes.len().min(start + u128::BITS as usize);
        (start, places.rfold(0, |bits, at| bits << 1 | u128::from(key.is_fixed(at))))
    };
    let all = (0..key.bytes.len()).step_by(64).map(bits);
    all.max_by_key(|(_, fixed)| fixed.count_ones()).unwrap_or_default()
}

/// Templates of several sizes, from where the `fixed` bytes are densest.
fn proposals(fixed: u128) -> impl Iterator<Item = Template> {
    let stretches =
        (0..u128::BITS).map(|start| (fixed >> start) as u16).filter(|bits| bits & 1 == 1);
    let densest = Template(stretches.max_by_key(|bits| bits.count_ones()).unwrap_or(1));
    let first = move |count| densest.places().take(count).fold(0, |bits, place| bits | 1 << place);
    [2, 3, 4, 6, 8].into_iter().map(first).map(Template)
}

/// The templates for some keys, and the cycles that a byte should take.
pub struct Templates(ArrayVec<Template, CLASSES>, pub f32);

impl Templates {
    pub fn new(keys: Keys, members: &[u32]) -> Self {
        let step = members.len().div_ceil(JUDGES);
        let judge = |&member| (fixed_bytes(&keys.get(member)).1, Template::ONE_BYTE.cost());
        // The fixed bytes of each, and what it costs with the templates so far.
        let mut judges: ArrayVec<_, JUDGES> = members.iter().step_by(step).map(judge).collect();
        let mut chosen = ArrayVec::new();
        while chosen.len() < CLASSES - 1 {
            judges.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            let saving = |template: Template| {
                let served = judges.iter().filter(|(fixed, _)| template.fits(*fixed) != 0);
                let saved = served.map(|(_, cost)| (cost - template.cost()).max(0.0));
                (template, saved.sum::<f32>() * step as f32)
            };
            let proposed = judges.iter().take(PROPOSERS).flat_map(|&(fixed, _)| proposals(fixed));
            let best = proposed.map(saving).max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((template, _)) = best.filter(|&(_, saved)| saved > 1.0) else { break };
            for (_, cost) in judges.iter_mut().filter(|(fixed, _)| template.fits(*fixed) != 0) {
                *cost = cost.min(template.cost());
            }
            chosen.push(template);
        }
        let keys_cost = judges.iter().map(|(_, cost)| cost * step as f32).sum::<f32>();
        let cost = keys_cost + cost::LOOKUP * chosen.len().max(1) as f32;
        chosen.push(Template::ONE_BYTE);
        Self(chosen, cost)
    }

    pub fn build(self, members: &[u32], materials: Materials) -> Result<Sieve> {
        let Materials { keys, rarity, budget, .. } = materials;
        let mut anchors = budget.table::<Anchor>(members.len())?;
        for (anchor, &pattern) in anchors.iter_mut().zip(members) {
            let key = keys.get(pattern);
            let (first, fixed) = fixed_bytes(&key);
            let choices = self.0.iter().zip(0..).flat_map(|(template, class)| {
                let fits = template.fits(fixed);
                let offsets =
                    (0..u128::BITS as usize).filter(move |offset| fits >> offset & 1 == 1);
                offsets.map(move |offset| (template, class, first + offset))
            });
            let rarest = choices.max_by_key(|&(template, _, offset)| {
                template.places().map(|at| rarity.of_byte(key.bytes[offset + at])).sum::<u32>()
            });
            let (class, offset) =
                rarest.map_or((0, 0), |(_, class, offset)| (class, offset as i32));
            *anchor = Anchor { pattern, offset, class, ..Anchor::default() };
        }
        let used = anchors.iter().fold(0, |used, anchor| used.max(u32::from(anchor.class) + 1));
        let classes =
            std::array::from_fn(|at| self.0.get(at).map(|it| it.class()).unwrap_or_default());
        let (index, extent) = Index::new(classes, &anchors, materials)?;
        Ok(Sieve { pass: Pass::Scattered(Indexed::new(used, index, budget)?), extent })
    }
}
