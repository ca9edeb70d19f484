//! What the library allocates, as its allocator sees it.

use crate::{Automaton, ENGINES, Flags, built, unbuilt};
use acmatch::Error;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::ControlFlow::Continue;

struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static METER: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn record(change: isize) {
    let (held, peak) = METER.get();
    METER.set((held + change, peak.max(held + change)));
}

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(layout.size() as isize);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

/// The library maps large tables itself. It advises on each once, and unmaps it whole.
#[cfg(target_os = "linux")]
mod mapped {
    use std::cell::RefCell;
    use std::ffi::{c_int, c_void};

    thread_local! {
        static STARTS: RefCell<[usize; 64]> = const { RefCell::new([0; 64]) };
    }

    /// Whether there was an `old` to replace.
    fn replace(old: usize, new: usize) -> bool {
        STARTS.with_borrow_mut(|starts| {
            starts.iter_mut().find(|start| **start == old).map(|start| *start = new).is_some()
        })
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn madvise(start: *mut c_void, len: usize, advice: c_int) -> c_int {
        if advice == libc::MADV_HUGEPAGE {
            assert!(replace(0, start.addr()));
            super::record(len as isize);
        }
        // SAFETY: the caller keeps the same contract.
        unsafe { libc::syscall(libc::SYS_madvise, start, len, advice) as c_int }
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn munmap(start: *mut c_void, len: usize) -> c_int {
        if replace(start.addr(), 0) {
            super::record(-(len as isize));
        }
        // SAFETY: as above.
        unsafe { libc::syscall(libc::SYS_munmap, start, len) as c_int }
    }
}

pub struct Usage {
    pub kept: isize,
    pub peak: usize,
}

pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    METER.set((0, 0));
    let result = work();
    let (kept, peak) = METER.get();
    (result, Usage { kept, peak: peak as usize })
}

fn words(lengths: std::ops::Range<usize>) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(10);
    let mut word = || (0..rng.usize(lengths.clone())).map(|_| rng.lowercase()).collect();
    (0..2000).map(|_| word()).collect()
}

#[test]
fn a_build_stays_within_its_limit_or_is_refused() {
    for flags in [Flags::NONE, Flags::COMPACT, Flags::FOLD_UNICODE | Flags::LEFTMOST_FIRST] {
        for words in [words(2..9), words(20..30)] {
            let expected = built(flags, &words).find_all(words.concat());
            let (mut refusals, mut builds) = (0, 0);
            for limit in (0..30).map(|step| (50_000.0 * 1.2f64.powi(step)) as usize) {
                let mut automaton = unbuilt(flags, &words);
                automaton.set_memory_limit(Some(limit));
                let before = automaton.memory_usage();
                let (outcome, usage) = measure(|| automaton.build());
                assert!(usage.peak <= limit.saturating_sub(before), "{flags:?} {limit}");
                if outcome.is_ok() {
                    builds += 1;
                } else {
                    // More room must never turn a build into a refusal.
                    assert_eq!((outcome, builds), (Err(Error::MemoryLimit), 0), "{limit}");
                    refusals += 1;
                    automaton.set_memory_limit(None);
                    automaton.build().unwrap();
                }
                assert_eq!(automaton.find_all(words.concat()), expected);
            }
            assert!(refusals > 0 && builds > 0);
        }
    }
}

#[test]
fn a_limit_just_above_the_peak_is_enough() {
    for flags in [Flags::NONE, Flags::COMPACT, Flags::FOLD_UNICODE | Flags::LEFTMOST_FIRST] {
        for words in [words(2..9), words(20..30)] {
            let [mut free, mut limited] = [(); 2].map(|()| unbuilt(flags, &words));
            let peak = free.memory_usage() + measure(|| free.build().unwrap()).1.peak;
            limited.set_memory_limit(Some(peak + peak / 20));
            assert_eq!(limited.build(), Ok(()), "{flags:?}");
        }
    }
}

#[test]
fn an_oversized_list_is_refused_before_its_tables_are_made() {
    let mut automaton = unbuilt(Flags::NONE, [vec![0; 10 << 20]]);
    automaton.set_memory_limit(Some(100 << 20));
    let (outcome, usage) = measure(|| automaton.build());
    assert_eq!(outcome, Err(Error::MemoryLimit));
    assert!(usage.peak < 1 << 20, "{}", usage.peak);
}

#[test]
fn memory_usage_is_what_is_held() {
    let check = |make: &dyn Fn() -> Automaton| {
        let (automaton, Usage { kept, .. }) = measure(make);
        let told = automaton.memory_usage();
        assert!(told.abs_diff(kept as usize) < 4096, "{told} against {kept} for {automaton:?}");
    };
    for engine in ENGINES {
        for words in [words(2..9), words(20..30)] {
            let saved = built(engine, &words).to_bytes().unwrap();
            check(&|| unbuilt(engine, &words));
            check(&|| built(engine, &words));
            check(&|| Automaton::from_bytes(&saved).unwrap());
            check(&|| {
                let mut automaton = Automaton::from_bytes(&saved).unwrap();
                automaton.remove(0).unwrap();
                automaton.build().unwrap();
                automaton
            });
        }
    }
}

#[test]
fn a_stream_does_not_grow_with_its_text() {
    let crowded = "aab é aaaa ".repeat(1000);
    // One match that spans any number of ignored characters.
    let ignored = ".".repeat(crowded.len());
    for bits in [0, 1, 2, 8 | 16, 1 | 8 | 16 | 32] {
        let mut automaton = Automaton::new(Flags::from_bits(bits).unwrap()).unwrap();
        if automaton.flags().contains(Flags::FOLD_UNICODE) {
            automaton.ignore(".").unwrap();
        }
        for pattern in ["a", "aa", "aab", " aab é aaaa aab!"] {
            automaton.insert(pattern, 0).unwrap();
        }
        automaton.build().unwrap();
        let mut stream = automaton.stream().unwrap();
        let mut rewriters = [automaton.masker('*').unwrap(), automaton.replacer(&["x"]).unwrap()];
        let mut feed = |times| {
            for _ in 0..times {
                for chunk in [&crowded, "aa", &ignored] {
                    assert!(stream.feed(chunk, |_| Continue(())).unwrap().is_continue());
                }
                for rewriter in &mut rewriters {
                    assert!(rewriter.feed(&crowded, |_| Continue(())).unwrap().is_continue());
                }
            }
        };
        feed(30);
        assert_eq!(measure(|| feed(300)).1.kept, 0, "flags {bits}");
    }
}
