//! UTF-8 that may be cut anywhere.

/// `bytes` without the start of a UTF-8 character at their end.
pub fn whole_characters(bytes: &[u8]) -> &[u8] {
    let is_cut = |&start: &usize| {
        str::from_utf8(&bytes[start..])
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    &bytes[..(bytes.len().saturating_sub(3)..bytes.len()).find(is_cut).unwrap_or(bytes.len())]
}
