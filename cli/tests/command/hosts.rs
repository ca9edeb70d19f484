//! Lists of hosts, in the forms that people download.

use crate::shell::{Shell, unicode_forms};

const LOG: &str =
    "localhost notbad.org bad.org.uk\nGET WWW.Bad.ORG/x\nworse.example:80\nzip a.zip\n";

#[test]
fn every_form_gives_the_same_hosts_and_a_warning_points_to_the_option() {
    let shell = Shell::new();
    shell.write("t", LOG);
    for (list, is_told) in [
        ("bad.org\nWorse.Example\n", false),
        ("# feed\n\n bad.org. # seen\n; note\nworse.example.\t; SBL\n", false),
        (".bad.org\nworse[.]example\n", false),
        (
            "# hosts\n127.0.0.1\tlocalhost\n::1 ip6-localhost ip6-loopback\nfe80::1%lo0 localhost\n\
          0.0.0.0 0.0.0.0\n0.0.0.0\tbad.org  worse.example#both\n",
            true,
        ),
        (":: bad.org\r\n0 worse.example\r\n", true),
        (
            "[Adblock Plus 2.0]\n! Title: a, \"b\"\n! content:\"x\"\n||bad.org^\n||worse.example^$third-party,important\n",
            true,
        ),
        ("address=/bad.org/worse.example/0.0.0.0\n", true),
        ("address=/.bad.org/#\nlocal=/worse.example/\nserver=/bad.org/\n", true),
        ("*.bad.org\n*.worse.example\n", true),
    ] {
        for form in unicode_forms(list) {
            let listing = shell.write("p", form).run("scan --host-list -f p t").text();
            assert_eq!(listing, "t:2:9:Bad.ORG\nt:3:1:worse.example\n", "{list}");
        }
        assert_eq!(shell.run("grep --host-list -no -f p t").text(), "2:Bad.ORG\n3:worse.example\n");
        let masked = LOG.replace("Bad.ORG", "X").replace("worse.example", "X");
        assert_eq!(shell.run("replace --host-list --with X -f p t").text(), masked);
        if is_told {
            shell.write("p", list).run("scan -f p t").says(1, &["p: line", "add --host-list"]);
        }
    }
}

#[test]
fn hosts_may_be_arguments_cells_addresses_or_top_level_domains() {
    let shell = Shell::new();
    shell.write("p", "id,domain\n1,||bad.org^\n").write("t", LOG);
    assert_eq!(shell.run("scan --host-list -f p --column domain t").text(), "t:2:9:Bad.ORG\n");
    assert_eq!(shell.run("grep --host-list -o *.zip t").text(), ".zip\n");
    let text = "192.0.2.1 192.0.2.10 [2001:DB8::1]";
    let found = shell.pipe("grep --host-list -ob -e 192.0.2.1 -e 2001:db8:0:0::1", text).text();
    assert_eq!(found, "0:192.0.2.1\n22:2001:DB8::1\n");
}

#[test]
fn an_international_name_matches_in_both_spellings() {
    let shell = Shell::new();
    shell.write("t", "BÜCHER.example xn--bcher-kva.example bucher.example\n");
    for host in ["bücher.example", "XN--BCHER-KVA.example", "||Bu\u{308}cher。example^"] {
        let mut command = shell.command(&format!("grep --host-list -o -e {host} t"));
        let found = command.env("LC_ALL", "C").output().unwrap().stdout;
        assert_eq!(found, "BÜCHER.example\nxn--bcher-kva.example\n".as_bytes());
    }
}

#[test]
fn a_line_that_is_not_a_host_is_an_error_or_is_counted() {
    let shell = Shell::new();
    shell.write("t", LOG);
    for line in [
        "192.0.2.0/24",
        "192.0.2.1-192.0.2.9",
        "2001:db8::/32",
        "||worse.example/ads/*",
        "||worse.example",
        "||worse.example^$domain=a.example",
        "||worse.example^$badfilter",
        "worse.example##.banner",
        "/banner[0-9]+/",
        "http://worse.example/x",
        "ads*.worse.example",
        "server=/worse.example/192.0.2.1",
        "address=/#/0.0.0.0",
        "worse.example other.example",
        "worse..example",
        "-728x90.",
        ".tracker.",
        "192.0.2",
    ] {
        shell.write("p", format!("! list\nbad.org\n{line}\n{line}\n"));
        for command in ["scan", "grep"] {
            let run = |skip| shell.run(&format!("{command} -c --host-list -f p t {skip}"));
            assert_eq!(run("").says(2, &["p: line 3", line, "--skip-unsupported"]), "");
            assert_eq!(run("--skip-unsupported").says(0, &["2 of 3", "p: line 3", line]), "1\n");
        }
    }
}

#[test]
fn an_allowed_host_allows_all_that_is_under_it() {
    let shell = Shell::new();
    let hosts = "ads.example good.ads.example a.good.ads.example nogood.ads.example x.fine.example";
    shell
        .write("t", hosts.replace(' ', "\n"))
        .write("allowed", "good.ads.example\n||fine.example^");
    let blocked = "||ads.example^\n||a.good.ads.example^\n0.0.0.0 x.fine.example\n";
    shell
        .write("p", blocked)
        .write("both", format!("{blocked}@@||good.ads.example^\n@@||Fine.example^"));
    for lists in [
        "-f both",
        "-f p --except-file allowed",
        "-f p --except good.ads.example --except *.fine.example",
    ] {
        let found = shell.run(&format!("grep --host-list {lists} t")).text();
        assert_eq!(found, "ads.example\nnogood.ads.example\n");
        shell.run(&format!("build --host-list {lists} -o saved")).text();
        assert_eq!(
            shell.run("scan --load saved t").text(),
            "t:1:1:ads.example\nt:4:8:ads.example\n"
        );
    }
    shell.run("scan --host-list -e @@||ads.example^ t").says(1, &["no patterns"]);
}
