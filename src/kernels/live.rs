//! Which bytes of a text the lanes may skip.
//!
//! A byte that is in no key sends every walk to the root. So a walk need only read from a byte that
//! could start a key up to the next such separator, and only where the shortest key fits between.

pub struct Live {
    /// What each byte can do in a key.
    pub roles: [u8; 256],
    /// The length of the shortest key, or less.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    pub shortest: usize,
}

impl Live {
    pub const SEPARATES: u8 = 0;
    pub const CONTINUES: u8 = 1;
    pub const STARTS: u8 = 2;
}

pub fn keep_live(
    live: &Live,
    id: Option<&[u8; 256]>,
    text: &[u8],
    output: (&mut [u8], &mut [u16]),
) -> usize {
    let (columns, places) = output;
    if !live.roles.contains(&Live::SEPARATES) {
        keep_all(id, text, &mut columns[..text.len()], &mut places[..text.len()]);
        return text.len();
    }
    let places = &mut places[..columns.len()];
    let (mut count, mut was_live) = (0, true);
    for (place, &byte) in (0..).zip(text) {
        (columns[count], places[count]) = (id.map_or(byte, |id| id[usize::from(byte)]), place);
        // A run of live bytes begins with one that starts a key, and lasts until a separator. With
        // the key `cat`, the text `-tact, to` has the live run `ct`, and `-ct,` is kept.
        let least_role = Live::STARTS - u8::from(was_live);
        let is_live = live.roles[usize::from(byte)] >= least_role;
        count += usize::from(is_live | was_live);
        was_live = is_live;
    }
    count
}

/// Where keys have every byte, each byte is usually its own column.
#[inline(never)]
fn keep_all(id: Option<&[u8; 256]>, text: &[u8], columns: &mut [u8], places: &mut [u16]) {
    places.iter_mut().enumerate().for_each(|(at, place)| *place = at as u16);
    columns.copy_from_slice(text);
    if let Some(id) = id.filter(|&id| *id != std::array::from_fn(|byte| byte as u8)) {
        columns.iter_mut().for_each(|column| *column = id[usize::from(*column)]);
    }
}
