//! Streams as a traffic scanner uses them, against Vectorscan's stream mode.

use anyhow::Result;

use super::ours::Ours;
use crate::engines::{Automaton, Builds, Calls, Database, Engine, Stream};
use crate::options::Options;
use crate::race::{Finish, Race};
use crate::resident;
use crate::strings::Strings;
use crate::summary::Summary;
use crate::table::{Table, figure, ratio_and_target, value_and_limit};
use crate::tally::Tally;
use crate::targets;

const WORKLOADS: [&str; 9] = [
    "waf-requests",
    "waf-responses",
    "profanity",
    "places",
    "places-zh",
    "peptides",
    "ids-rules",
    "packers",
    "program-strings",
];
const FLOWS: usize = 1_000;
const PACKET_BYTES: usize = 1_460;

const TINY_FEEDS: [usize; 4] = [1, 4, 16, 64];
const TINY_FEEDS_TEXT_BYTES: usize = 256 << 10;

const CROWDED_WORKLOADS: [&str; 2] = ["waf-requests", "ids-rules"];
const CROWD: usize = 1_000_000;
const CROWD_PACKET_BYTES: usize = 300;
/// A million of anything larger could exhaust the machine.
const LARGEST_CROWDED_STREAM: usize = 4 << 10;

pub fn run(builds: &Builds, options: &Options) -> Result<()> {
    let (mut flows, mut tiny_feeds, mut crowd) = (flows_table(), tiny_feeds_table(), crowd_table());
    let mut summary = Summary::default();
    for name in WORKLOADS.into_iter().filter(|name| options.selects(name)) {
        let workload = options.workload(name)?;
        let (patterns, text) = (workload.patterns.read()?, workload.whole_text()?);
        let (mode, cache) = (workload.patterns.mode(), options.cache.as_deref());
        let compile = || Database::of_literals(&patterns, mode.fold, Calls::Stream, cache);
        let pair = Pair {
            name,
            text: text.bytes(),
            ours: Ours::build(builds, |library| {
                Automaton::build(library, &patterns, mode.into(), "")
            })?,
            theirs: options.runs_peer(Engine::Vectorscan).then(compile).transpose()?,
        };
        let our_bytes =
            most_bytes(&mut open_flows(|| pair.ours.current().open_stream())?, pair.text)?;
        let (cells, gain) = pair.flows_row(our_bytes, options.runs, &mut summary)?;
        flows.row_with_gain(cells, gain);
        tiny_feeds.hold(pair.tiny_feeds_row(options.runs)?);
        if CROWDED_WORKLOADS.contains(&name) {
            if our_bytes <= LARGEST_CROWDED_STREAM {
                crowd.hold(pair.crowd_row()?);
            } else {
                flows.note(format!("{name}: the streams are too large to open a million."));
            }
        }
    }
    flows.summarize(&summary, options.selects_all().then_some(targets::FLOWS_MEAN));
    flows.finish();
    tiny_feeds.finish();
    crowd.finish();
    Ok(())
}

fn flows_table() -> Table {
    let speeds = ["Workload", "Matches", "acmatch", "Vectorscan", "Ratio", "Target"];
    let columns = speeds.into_iter().chain(["Its bytes", "Our bytes", "Limit"]);
    let mut table = Table::new("1,000 flows, fed 1,460 bytes at a time, MB/s", columns);
    table.note("Bytes are the most that a stream holds between feeds, as its library counts.");
    table
}

fn tiny_feeds_table() -> Table {
    let mut columns = vec!["Workload".to_owned()];
    columns.extend(TINY_FEEDS.iter().flat_map(|n| [format!("Feed {n}"), format!("Call {n}")]));
    columns.extend(["Ratio", "Target"].map(String::from));
    let mut table = Table::new("Feeds of 1 to 64 bytes, ns each", columns);
    table.note("A call is acmatch_scan on the same piece, so it misses matches across pieces.");
    table.note("The ratio is the call's time over the feed's, at the size where that is least.");
    table
}

fn crowd_table() -> Table {
    let columns = ["Workload", "acmatch", "Vectorscan"];
    let mut table = Table::new("A million open streams, resident MB", columns);
    table.note(format!("Each has been fed {CROWD_PACKET_BYTES} bytes. malloc's headers count."));
    table
}

/// Both engines, built for one workload.
struct Pair<'a> {
    name: &'a str,
    text: &'a [u8],
    ours: Ours<'a>,
    theirs: Option<Database>,
}

impl Pair<'_> {
    /// The cells, and the gain.
    fn flows_row(
        &self,
        our_bytes: usize,
        runs: u32,
        summary: &mut Summary,
    ) -> Result<(Vec<String>, Option<f64>)> {
        let mut race = Race::new();
        for (name, automaton) in self.ours.named() {
            let mut ours = open_flows(|| automaton.open_stream())?;
            race.enter(name, move || interleave(&mut ours, self.text, |_| Ok(())));
        }
        let mut their_bytes = None;
        if let Some(database) = &self.theirs {
            let mut theirs = open_flows(|| database.open_stream())?;
            their_bytes = Some(theirs[0].bytes()? as f64);
            race.enter(Engine::Vectorscan, move || interleave(&mut theirs, self.text, |_| Ok(())));
        }
        let finishes = race.run_agreeing(self.name, runs)?;
        let whole_flows = self.ours.current().scan(&flows_of(self.text).collect())?;
        finishes[0].verify(self.name, "a call on each whole flow", whole_flows)?;

        let ours = finishes[0].megabytes_per_second(self.text);
        let theirs = Finish::named(&finishes, Engine::Vectorscan)
            .map(|finish| finish.megabytes_per_second(self.text));
        let ratio = theirs.map(|theirs| ours / theirs).inspect(|&it| summary.add(self.name, it));
        let mut cells = vec![self.name.to_owned(), whole_flows.matches.to_string()];
        cells.extend([figure(ours, 0), figure(theirs, 0)]);
        cells.extend(ratio_and_target(ratio, Some(targets::FLOW)));
        cells.push(figure(their_bytes, 0));
        cells.extend(value_and_limit(our_bytes as f64, targets::STREAM_BYTES, 0));
        Ok((cells, Finish::gain(&finishes)))
    }

    fn tiny_feeds_row(&self, runs: u32) -> Result<Vec<String>> {
        let text = &self.text[..self.text.len().min(TINY_FEEDS_TEXT_BYTES)];
        let expected = self.ours.current().scan(&Strings::single(text.to_vec()))?;
        let (mut cells, mut least_ratio) = (vec![self.name.to_owned()], f64::INFINITY);
        for size in TINY_FEEDS {
            let pieces: Strings = text.chunks(size).collect();
            let mut stream = self.ours.current().open_stream()?;
            let mut race = Race::new();
            race.enter("the stream", || {
                let mut tally = Tally::default();
                pieces.iter().try_for_each(|piece| stream.feed(piece, &mut tally))?;
                stream.finish(&mut tally)?;
                Ok(tally)
            });
            race.enter("a call on each piece", || self.ours.current().scan(&pieces));
            let finishes = race.run(runs)?;
            finishes[0].verify(self.name, "one call", expected)?;

            let [feed, call] =
                [0, 1].map(|job| finishes[job].seconds * 1e9 / pieces.count() as f64);
            cells.extend([figure(feed, 0), figure(call, 0)]);
            least_ratio = least_ratio.min(call / feed);
        }
        cells.extend(ratio_and_target(Some(least_ratio), Some(targets::TINY_FEEDS)));
        Ok(cells)
    }

    fn crowd_row(&self) -> Result<[String; 3]> {
        let (ours, our_tally) = crowd(|| self.ours.current().open_stream(), self.text)?;
        let measure = |database: &Database| crowd(|| database.open_stream(), self.text);
        let (theirs, their_tally) = self.theirs.as_ref().map(measure).transpose()?.unzip();
        if let Some(expected) = their_tally {
            our_tally.verify(self.name, "acmatch", "Vectorscan", expected)?;
        }
        Ok([self.name.to_owned(), figure(ours, 0), figure(theirs, 0)])
    }
}

fn open_flows<S: Stream>(open: impl Fn() -> Result<S>) -> Result<Vec<S>> {
    (0..FLOWS).map(|_| open()).collect()
}

fn flows_of(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.chunks(text.len().div_ceil(FLOWS))
}

/// Gives each stream the next packet of its flow, in turn, and finishes them all.
fn interleave<S: Stream>(
    streams: &mut [S],
    text: &[u8],
    mut after_feed: impl FnMut(&S) -> Result<()>,
) -> Result<Tally> {
    let mut tally = Tally::default();
    for offset in (0..text.len().div_ceil(FLOWS)).step_by(PACKET_BYTES) {
        for (stream, flow) in streams.iter_mut().zip(flows_of(text)) {
            if offset < flow.len() {
                stream.feed(&flow[offset..flow.len().min(offset + PACKET_BYTES)], &mut tally)?;
                after_feed(stream)?;
            }
        }
    }
    streams.iter_mut().try_for_each(|stream| stream.finish(&mut tally))?;
    Ok(tally)
}

fn most_bytes(streams: &mut [impl Stream], text: &[u8]) -> Result<usize> {
    let mut most = 0;
    interleave(streams, text, |stream| stream.bytes().map(|bytes| most = most.max(bytes)))?;
    Ok(most)
}

/// The resident megabytes of a million streams that have each been fed, and what they found.
fn crowd<S: Stream>(open: impl Fn() -> Result<S>, text: &[u8]) -> Result<(f64, Tally)> {
    let packets: Vec<_> = text.chunks(CROWD_PACKET_BYTES).collect();
    let mut tally = Tally::default();
    let each = resident::bytes_each(CROWD, |index| {
        let mut stream = open()?;
        stream.feed(packets[index % packets.len()], &mut tally)?;
        Ok(stream)
    })?;
    Ok((each * CROWD as f64 / 1e6, tally))
}
