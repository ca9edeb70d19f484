//! Compressed files. `.ci/command` tries those that gzip, zstd and xz themselves write.

use crate::shell::{Shell, utf_16};
use std::io::Write;

fn compressed(text: &[u8]) -> [(&'static str, Vec<u8>); 3] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    gzip.write_all(text).and_then(|()| xz.write_all(text)).unwrap();
    let zstd = ruzstd::encoding::compress_to_vec(text, ruzstd::encoding::CompressionLevel::Fastest);
    [("gzip", gzip.finish().unwrap()), ("zstd", zstd), ("xz", xz.finish().unwrap())]
}

#[test]
fn a_compressed_text_is_never_passed_over_in_silence() {
    let shell = Shell::new();
    for (name, packed) in compressed("a secret\n".repeat(50).as_bytes()) {
        shell.write("t", &packed);
        for command in ["scan", "grep"] {
            shell.run(&format!("{command} -e absent t")).says(1, &[name, "--decompress"]);
        }
        shell.run("scan --signatures snort -e absent t").says(1, &[name, "--decompress"]);
        shell.run("replace --hex --mask -e 616273 t").says(0, &[name, "--decompress"]);
        shell.run("scan --raw --hex -e 616273 t").finds_nothing();
        assert_eq!(shell.run("replace --mask -e secret t").says(2, &[name, "--decompress"]), "");
        assert_eq!(shell.run("replace --raw --mask -e absent t").bytes(), packed);
    }
    shell.pipe("replace -z --mask -e a", "PK\x03\x04a").says(2, &["zip", "unpack"]);
    shell.pipe("replace --mask -e a", "%PDF-1.7\na").says(2, &["PDF", "convert"]);
    let [(_, once), ..] = compressed(b"secret");
    let [(_, twice), ..] = compressed(&once);
    shell.pipe("replace -z --mask -e secret", twice).says(2, &["gzip"]);
}

#[test]
fn every_command_reads_the_contents() {
    let shell = Shell::new();
    let text = "a secret\n".repeat(30_000);
    for (_, packed) in compressed(text.as_bytes()) {
        shell.write("t", packed.repeat(2)).write("plain", "secret");
        assert_eq!(shell.run("scan -zc -e secret t plain").text(), "t:60000\nplain:1\n");
        assert_eq!(shell.pipe("grep --decompress -c secret", &packed).text(), "30000\n");
        assert!(
            shell.pipe("replace -z -e secret --with x", &packed).text() == "a x\n".repeat(30_000)
        );
        assert_eq!(shell.pipe("scan -c -f t", "a secret").text(), "1\n");

        shell.run("replace -z --in-place -e secret --with x t").text();
        assert_eq!(std::fs::read(shell.path("t")).unwrap()[..3], packed[..3]);
        assert!(shell.run("grep --decompress -x -e a -v t").text() == "a x\n".repeat(60_000));
    }
    for (_, packed) in compressed(&utf_16("\u{feff}é", u16::to_le_bytes)) {
        assert_eq!(shell.pipe("scan -zc -e é", packed).text(), "1\n");
    }
}

#[test]
fn damage_is_an_error_and_leaves_the_file() {
    let shell = Shell::new();
    for (name, packed) in compressed("a secret\n".repeat(50).as_bytes()) {
        let mut flipped = packed.clone();
        *flipped.last_mut().unwrap() ^= 1;
        for bad in [
            &packed[..packed.len() - 1],
            &packed[..8],
            &flipped,
            &[&packed[..], b"more text"].concat(),
        ] {
            shell.write("t", bad);
            for command in ["scan", "grep", "replace --mask --in-place"] {
                shell
                    .run(&format!("{command} --decompress -e secret t"))
                    .says(2, &[name, "damaged"]);
            }
            assert_eq!(std::fs::read(shell.path("t")).unwrap(), bad);
        }
    }
}

#[test]
fn zeros_may_pad_a_file() {
    let shell = Shell::new();
    for (name, packed) in compressed(b"a secret\n") {
        for zeros in [1, 511, 100_000] {
            let padded = [packed.clone(), vec![0; zeros]].concat().repeat(2);
            assert_eq!(shell.pipe("scan -zc -e secret", padded).text(), "2\n", "{name}");
        }
    }
}

#[test]
fn a_long_zstd_window_is_no_damage() {
    let shell = Shell::new();
    // The magic, no flags, the window as a power of two, and a last block of 6 plain bytes.
    let frame =
        |power: u8| [b"\x28\xb5\x2f\xfd\0", &[(power - 10) << 3][..], b"\x31\0\0secret"].concat();
    assert_eq!(shell.pipe("scan -zc -e secret", frame(28).repeat(2)).text(), "2\n");
    let refused = shell.pipe("scan -z -e secret", frame(35));
    assert!(!refused.err.contains("damaged"));
    refused.says(2, &["window of 32768 MiB", "limit"]);
}
