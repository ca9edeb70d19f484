//! Chooses the sieve for some keys, and whether the shortest get one of their own.
//!
//! A sieve is only as quick as its shortest key allows. So 3 keys of 2 bytes beside 1,000 of 10 take
//! less time in two passes than in one. Each design is tried for the keys that are long enough for it,
//! with the best that there is for the others.

use crate::engines::sieve::{Design, Designer};
use crate::engines::{Keys, Storage};
use crate::error::Result;
use crate::tuning::{Force, cost};

/// The sieves for the keys before `cut` and for those after, where a sieve is worth having.
#[derive(Clone, Copy, Default, Debug)]
pub struct Split {
    pub cut: usize,
    pub short: Option<Design>,
    pub long: Option<Design>,
}

/// What the sieves of some keys have to beat.
#[derive(Clone, Copy, Debug)]
pub struct Walking {
    /// The cycles a byte of walkers for them all.
    pub whole: f32,
    pub walkers: usize,
    /// The most columns that one of those has.
    pub width: usize,
    /// The bytes that a dense walker for the short keys may take.
    pub dense_room: usize,
}

pub struct Splitter<'a> {
    pub keys: Keys<'a>,
    pub designer: &'a Designer<'a>,
    /// The bytes that a sieve may take.
    pub room: usize,
    /// None if the parts will have no walkers.
    pub walking: Option<Walking>,
}

impl Splitter<'_> {
    /// The quickest way to find `members`, which are in rising order of their longest runs.
    pub fn split(&self, members: &[u32], force: Force) -> Result<Split> {
        if let Force::Sift(number) | Force::SiftAlone(number) = force {
            return Ok(self.forced(members, number));
        }
        let ends = members.iter().map(|&member| self.keys.offsets(member).end);
        let text_len = ends.fold(1, u64::max).min(cost::USUAL_TEXT);
        let mut best = (Split::default(), self.walking.map_or(f32::INFINITY, |it| it.whole));
        let (mut short_cut, mut short, mut short_cost) = (0, None, 0.0);
        for long in Design::ALL.into_iter().rev() {
            let cut = self.cut_for(long, members);
            if cut == members.len() || long.least_cost() >= best.1 {
                continue;
            }
            if cut != short_cut {
                (short, short_cost) = self.best_for_short(&members[..cut])?;
                short_cost += if cut > 0 { cost::PART / text_len as f32 } else { 0.0 };
                short_cut = cut;
            }
            if short_cost + long.least_cost() < best.1 {
                let cost = short_cost + self.designer.estimate(long, &members[cut..], self.room)?;
                if cost < best.1 {
                    best = (Split { cut, short, long: Some(long) }, cost);
                }
            }
        }
        Ok(best.0)
    }

    /// How many of `members` are too short for `design`.
    fn cut_for(&self, design: Design, members: &[u32]) -> usize {
        members.partition_point(|&it| self.keys.get(it).longest_run() < design.shortest_key())
    }

    fn forced(&self, members: &[u32], number: u8) -> Split {
        let design = Design::ALL[usize::from(number) % Design::ALL.len()];
        match self.cut_for(design, members) {
            cut if cut == members.len() => {
                Split { cut: 0, short: None, long: Some(Design::Shuffle) }
            }
            cut => Split { cut, short: Some(Design::Shuffle), long: Some(design) },
        }
    }

    /// The best sieve for a part of short keys, if any is worth having, and the cycles a byte takes.
    fn best_for_short(&self, members: &[u32]) -> Result<(Option<Design>, f32)> {
        let Some(&shortest) = members.first() else { return Ok((None, 0.0)) };
        let shortest = self.keys.get(shortest).longest_run();
        let nodes = members.iter().map(|&member| self.keys.len(member) as usize).sum();
        let walking = self.walking.map(|Walking { walkers, width, dense_room, .. }| {
            let each = match Storage::Dense.size(nodes, width) {
                size if size <= dense_room => cost::dense_walk(size),
                _ => cost::DOUBLE_ARRAY_WALK,
            };
            each * walkers as f32
        });
        let mut best = (None, walking.unwrap_or(f32::INFINITY));
        for design in Design::ALL.into_iter().take_while(|it| it.shortest_key() <= shortest.min(3))
        {
            if design.least_cost() < best.1 {
                let cost = self.designer.estimate(design, members, self.room)?;
                best = if cost < best.1 { (Some(design), cost) } else { best };
            }
        }
        Ok(best)
    }
}
