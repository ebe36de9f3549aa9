//! Lock files in, sentences out; and random lists of packages in each format.

use std::collections::{BTreeMap, BTreeSet};

use super::{Concern, Dependencies};
use crate::diff::{Side, Sides};
use crate::digest::Summary;
use crate::digest::files::tests::{review, said};

/// The checksum of each version of each package.
type Packages = BTreeMap<(&'static str, String), String>;
/// Writes the entry for a name, a version and a checksum.
type Entry = fn(&str, &str, &str) -> String;

const CARGO: Entry = |name, version, sum| {
    format!(
        "[[package]]\nname = \"{name}\"\nversion = \"{version}\"\nsource = \"registry+https://a.test/index\"\nchecksum = \"{sum}\"\n\n"
    )
};
const YARN: Entry = |name, version, sum| {
    format!(
        "\"{name}@^{version}\", \"{name}@~{version}\":\n  version \"{version}\"\n  resolved \"https://a.test/{name}/-/{version}.tgz\"\n  integrity {sum}\n\n"
    )
};

/// For each format: the path, the text before the entries, an entry, and the text after them.
const FORMATS: &[(&str, &str, Entry, &str)] = &[
    ("Cargo.lock", "version = 4\n\n", CARGO, ""),
    (
        "uv.lock",
        "version = 1\n\n",
        |name, version, sum| {
            format!(
                "[[package]]\nname = \"{name}\"\nversion = \"{version}\"\nsource = {{ registry = \"https://a.test\" }}\nwheels = [\n    {{ url = \"https://b.test/{name}-{version}.whl\", hash = \"{sum}\" }},\n]\n\n"
            )
        },
        "",
    ),
    (
        "poetry.lock",
        "",
        |name, version, sum| {
            format!(
                "[[package]]\nname = \"{name}\"\nversion = \"{version}\"\nfiles = [\n    {{file = \"{name}.whl\", hash = \"{sum}\"}},\n]\n\n"
            )
        },
        "[metadata]\nlock-version = \"2.0\"\n",
    ),
    (
        "package-lock.json",
        "{\"lockfileVersion\": 3, \"packages\": {\n",
        |name, version, sum| {
            format!(
                "\"node_modules/{version}/node_modules/{name}\": {{\"version\": \"{version}\", \"integrity\": \"{sum}\"}},\n"
            )
        },
        "\"\": {}}}\n",
    ),
    (
        "npm-shrinkwrap.json",
        "{\"lockfileVersion\": 1, \"dependencies\": {\n",
        |name, version, sum| {
            format!(
                "\"{name}{version}\": {{\"version\": \"npm:{name}@{version}\", \"integrity\": \"{sum}\"}},\n"
            )
        },
        "\"z\": {\"version\": \"1\"}}}\n",
    ),
    #[cfg(feature = "yaml")]
    (
        "pnpm-lock.yaml",
        "lockfileVersion: 5.4\npackages:\n",
        |name, version, sum| {
            format!("  /{name}/{version}_peer@1.0.0:\n    resolution: {{integrity: {sum}}}\n")
        },
        "",
    ),
    #[cfg(feature = "yaml")]
    (
        "pnpm-lock.yaml",
        "lockfileVersion: '6.0'\npackages:\n",
        |name, version, sum| {
            format!("  /{name}@{version}(@a/peer@1.0.0):\n    resolution: {{integrity: {sum}}}\n")
        },
        "",
    ),
    #[cfg(feature = "yaml")]
    (
        "pnpm-lock.yaml",
        "lockfileVersion: '9.0'\npackages:\n",
        |name, version, sum| {
            format!("  '{name}@{version}':\n    resolution: {{integrity: {sum}}}\n")
        },
        "snapshots:\n  z@1(peer@2): {}\n",
    ),
    ("yarn.lock", "# yarn lockfile v1\n\n", YARN, ""),
    (
        "yarn.lock",
        "__metadata:\n  version: 8\n\n",
        |name, version, sum| {
            format!(
                "\"{name}@npm:^{version}, {name}@npm:{version}\":\n  version: {version}\n  resolution: \"{name}@npm:{version}\"\n  checksum: {sum}\n\n"
            )
        },
        "",
    ),
    (
        "go.sum",
        "",
        |name, version, sum| {
            format!("{name} {version} h1:{sum}\n{name} {version}/go.mod h1:same\n")
        },
        "",
    ),
    (
        "requirements/dev.txt",
        "",
        |name, version, sum| {
            format!("{name}=={version} \\\n    --hash={sum}\n    # via\n    #   app\n")
        },
        "",
    ),
];

fn random_packages(random: &mut fastrand::Rng, path: &str) -> Packages {
    let names = ["a", "b-c", "d_e", if path.ends_with(".txt") { "f" } else { "@scope/a" }];
    let major = if path == "go.sum" { "v1" } else { "1" };
    let mut package = |_| {
        let (name, version) = (names[random.usize(..names.len())], random.u8(..3));
        ((name, format!("{major}.{version}.0")), format!("sum{}", random.u8(..2)))
    };
    (0..6).map(&mut package).collect()
}

fn versions_on_one_side(found: &Dependencies, side: Side) -> BTreeSet<(&str, &str)> {
    let all = found.packages.iter().flat_map(|it| it.versions[side].iter().map(move |v| (it, v)));
    all.map(|(package, version)| (&*package.name, &**version)).collect()
}

#[test]
fn random_lists_in_each_format_give_exactly_their_difference() {
    let mut random = fastrand::Rng::with_seed(1);
    for &(path, head, entry, tail) in FORMATS.iter().cycle().take(20 * FORMATS.len()) {
        let lists = Sides::from_fn(|_| random_packages(&mut random, path));
        let texts = Sides::from_fn(|side| {
            let entries =
                lists[side].iter().map(|((name, version), sum)| entry(name, version, sum));
            [head, &entries.collect::<String>(), tail].concat()
        });
        let review = review(&[(path, &texts.old)], &[(path, &texts.new)]);
        let (context, groups) = (format!("{texts:?}\n{}", said(&review)), &review.digest().groups);
        let Some(Summary::Dependencies(found)) = groups.first().map(|it| &it.summary) else {
            panic!("not folded: {context}");
        };
        assert_eq!(groups[0].changes.len(), review.diff.changes.len(), "{context}");
        for side in Side::BOTH {
            let alone = lists[side].keys().filter(|it| !lists[side.other()].contains_key(it));
            let expected: BTreeSet<_> = alone.map(|(name, version)| (*name, &**version)).collect();
            assert_eq!(versions_on_one_side(found, side), expected, "{context}");
        }
        let altered =
            lists.old.iter().filter(|(it, sum)| lists.new.get(it).is_some_and(|new| new != *sum));
        let expected: Vec<_> = altered.map(|((name, version), _)| (*name, &**version)).collect();
        let alerts = found.alerts.iter().map(|it| (&*it.package.name, &*it.package.version));
        assert_eq!(alerts.collect::<Vec<_>>(), expected, "{context}");
        assert!(found.alerts.iter().all(|it| matches!(it.concern, Concern::SameVersion { .. })));
        assert!(found.links.is_empty() && found.fields.is_empty(), "{context}");
    }
}

fn told(path: &str, old: &str, new: &str) -> String {
    said(&review(&[(path, old)], &[(path, new)]))
}

#[test]
fn packages_are_named_with_their_versions() {
    let old = [CARGO("log", "1.0", "a"), CARGO("syn", "1.0", "b"), CARGO("time", "0.1", "c")];
    let new = [CARGO("log", "1.1", "d"), CARGO("syn", "1.0", "b"), CARGO("syn", "2.0", "e")];
    assert_eq!(
        told("Cargo.lock", &old.concat(), &new.concat()),
        "lock file Cargo.lock: 1 package updated, 1 added, 1 removed (text not shown)
  updated log 1.0 → 1.1
  added syn 2.0 (another stays)
  removed time 0.1
"
    );
}

#[test]
fn a_package_of_the_workspace_has_no_source_to_lose() {
    let own = |version: &str| format!("[[package]]\nname = \"a\"\nversion = \"{version}\"\n\n");
    let [old, new] = ["2", "3"].map(|version| CARGO("a", "1", "x") + &own(version));
    assert!(!told("Cargo.lock", &old, &new).contains('!'));
    assert!(told("Cargo.lock", &CARGO("a", "1", "x"), &own("2")).contains("! a 2 comes from"));
}

#[test]
fn what_a_version_does_not_tell_stands_out() {
    let (old, new) = (YARN("a", "1", "x"), YARN("a", "2", "y"));
    let cases = [
        (YARN("a", "1", "y"), "! a 1 has the same version, but integrity changed: `x` → `y`"),
        (
            new.replace("a.test", "b.test"),
            "! a 2 comes from another source: `https://a.test/a/-/1.tgz` → `https://b.test/a/-/2.tgz`",
        ),
        (
            new.replace("https", "git+ssh"),
            "! a 2 comes from git: `https://a.test/a/-/1.tgz` → `git+",
        ),
        (
            new.replace("/a/-/", "/b/-/"),
            "! a 2 has the address of another package: `https://a.test/b/",
        ),
        (new.replace("2.tgz", "b-2.tgz"), "! a 2 has the address of another package"),
        (new.replace("2.tgz", "a-1.tgz"), "! a 2 has the address of another version"),
        (new.replace("2.tgz", "a-12.tgz"), "! a 2 has the address of another version"),
        (new.replace("2.tgz", "a-2-beta.tgz"), "! a 2 has the address of another version"),
        (new.replace("a.test", "a.test/eve"), "! a 2 comes from another source"),
        (new.replace("/-/", "/-/../../b/"), "! a 2 comes from another source"),
        (new.replace("  integrity y\n", ""), "! a 2 has no checksum"),
        (
            old.clone() + &YARN("b", "1", "z").replace("a.test", "b.test"),
            "! b 1 comes from another",
        ),
    ];
    for (new, row) in cases {
        let said = told("yarn.lock", &old, &new);
        assert!(said.lines().nth(1).unwrap().trim().starts_with(row), "{said}");
    }
}

/// The rows to check, when the package `name` goes from version 1.0 to 1.1 at these addresses.
fn alerts_for(path: &str, name: &str, addresses: [&str; 2]) -> Vec<String> {
    let lock = |version: &str, address: &str| match path {
        "uv.lock" => format!(
            "[[package]]\nname = '{name}'\nversion = '{version}'\nwheels = [{{ url = '{address}' }}]\n"
        ),
        _ => format!(
            "\"{name}@npm:^1\":\n  version: {version}\n  resolution: \"{name}@{address}\"\n"
        ),
    };
    let said = told(path, &lock("1.0", addresses[0]), &lock("1.1", addresses[1]));
    assert!(said.contains("1.0 → 1.1"), "{said}");
    let rows = said.lines().filter_map(|row| row.strip_prefix(&format!("  ! {name} 1.1 ")));
    rows.map(|row| row.split(':').next().unwrap().to_owned()).collect()
}

#[test]
fn an_address_may_differ_only_in_what_follows_from_the_version() {
    let (hash, other_hash) = ("0123456789abcdef01", "fedcba9876543210fe");
    let wheel = format!("https://a.test/files/01/23/{hash}/A_b-1.0-py3-none-any.whl");
    let release = "https://a.test/acme/tools/releases/v1.0/a-b-1.0.tgz";
    let mirrored = "npm:1.0::__archiveUrl=https%3A%2F%2Fa.test%2F%40s%2Fa-b%2F-%2Fa-b-1.0.tgz";
    let (source, package, version) = (
        "comes from another source",
        "has the address of another package",
        "has the address of another version",
    );
    for (path, name, old, faults) in [
        ("uv.lock", "a-b", &*wheel, &[("A_b-", "c-", package), ("-1.1-", "-0.9-", version)][..]),
        ("yarn.lock", "a-b", release, &[("acme", "eve", source), ("tools", "toys", source)]),
        ("yarn.lock", "@s/a-b", mirrored, &[("a.test", "b.test", source), ("40s", "40t", package)]),
        (
            "yarn.lock",
            "a",
            "npm:1.0",
            &[("1.1", "0.9", version), ("1.1", "1.1::u=http://a", source)],
        ),
    ] {
        let new = old.replace("1.0", "1.1").replace(hash, other_hash).replace("/01/", "/fe/");
        assert_eq!(alerts_for(path, name, [old, &new]), [""; 0], "{new}");
        for &(from, to, expected) in faults {
            let new = new.replace(from, to);
            assert_eq!(alerts_for(path, name, [old, &new]), [expected], "{new}");
        }
    }
}

#[test]
fn an_install_script_stands_out_when_it_is_new() {
    let lock = |name: &str, version: u8, has_script: bool| {
        let script = if has_script { r#", "hasInstallScript": true"# } else { "" };
        format!(
            r#"{{"lockfileVersion": 3, "packages": {{"node_modules/{name}": {{"version": "{version}"{script}}}}}}}"#
        )
    };
    let is_told = |old: String, new: String| {
        told("package-lock.json", &old, &new).contains("runs an install script")
    };
    assert!(is_told(lock("a", 1, false), lock("a", 2, true)));
    assert!(is_told(lock("a", 1, false), lock("a", 1, true)));
    assert!(is_told(lock("a", 1, true), lock("b", 1, true)));
    assert!(!is_told(lock("a", 1, true), lock("a", 2, true)));
    assert!(!is_told(lock("a", 1, true), lock("a", 1, false)));
}

#[test]
fn another_spelling_of_a_name_hides_no_checksum() {
    for name in ["my-lib", "My.Lib", "My_Lib[fast]"] {
        let said =
            told("requirements.txt", "My_Lib==1 --hash=x\n", &format!("{name}==1 --hash=y\n"));
        assert!(
            said.contains("hash changed: `x` → `y`") && said.contains("name `My_Lib` →"),
            "{said}"
        );
    }
}

#[test]
fn one_copy_of_a_package_cannot_lose_its_checksum_unnoticed() {
    let lock = |second: &str| {
        let first = r#""node_modules/a": {"version": "1", "integrity": "x"}"#;
        format!(
            r#"{{"lockfileVersion": 3, "packages": {{{first}, "b/node_modules/a": {{"version": "1"{second}}}}}}}"#
        )
    };
    let said = told("package-lock.json", &lock(r#", "integrity": "x""#), &lock(""));
    assert!(
        said.contains("! a 1 has the same version, but integrity changed: `x` → none and `x`"),
        "{said}"
    );
}

#[test]
fn further_checksums_are_counted_and_replaced_ones_are_shown() {
    let pin =
        |sums: &str| sums.chars().fold("a==1".to_owned(), |line, it| format!("{line} --hash={it}"));
    assert!(told("requirements.txt", &pin("w"), &pin("wxy")).contains("hash gained 2 values"));
    assert!(told("requirements.txt", &pin("wxy"), &pin("wxz")).contains("hash changed: `y` → `z`"));
}

#[test]
fn a_file_whose_packages_stayed_says_what_changed() {
    let lock = |format: u8, needs: &str| {
        format!("version = {format}\n{}dependencies = [{needs}]\n", CARGO("app", "1.0", "a"))
    };
    assert_eq!(
        told("Cargo.lock", &lock(3, r#""log", "syn 1.0""#), &lock(4, r#""syn 2.0", "time""#)),
        "lock file Cargo.lock: no version changed (text not shown)
  dependencies of app 1.0: -log, syn `1.0` → `2.0`, +time
  version: `3` → `4`
"
    );
}

#[test]
fn what_is_not_understood_is_not_folded() {
    let old = format!("# This file is @generated.\n{}", CARGO("a", "1", "x"));
    let cases = [
        ("Cargo.lock", old.clone(), old.replace("\"1\"", "\"2\"") + "<<<<<<< ours\n"),
        ("Cargo.lock", old.clone(), old.clone() + "# A remark.\n"),
        ("go.sum", "a v1 h1:x\n".into(), "a v2 h1:y\nreplace\n".into()),
        ("yarn.lock", YARN("a", "1", "x"), "=======\n".to_owned() + &YARN("a", "2", "y")),
        ("package-lock.json", r#"{"a": 1}"#.into(), r#"{"a": 2}"#.into()),
        ("pnpm-lock.yaml", "lockfileVersion: 9\n".into(), "lockfileVersion: 9\na: *b\n".into()),
        ("requirements.txt", "a>=1\n".into(), "a>=2\n".into()),
    ];
    for (path, old, new) in cases {
        assert!(review(&[(path, &old)], &[(path, &new)]).digest().groups.is_empty(), "{new}");
    }
}

#[test]
fn a_requirement_that_is_no_plain_pin_is_left_to_read() {
    for line in
        ["c>=2", "--index-url https://b.test", "c==2 ; os_name == 'nt'", "c==2  # Why.", "c==2.*"]
    {
        let new = format!("a==2\nb==1\n{line}\n");
        let review = review(&[("requirements.txt", "a==1\nb==1\n")], &[("requirements.txt", &new)]);
        let said = said(&review);
        assert!(said.contains("updated a 1 → 2") && said.matches("left: ").count() == 1, "{said}");
        assert!(review.digest().groups[0].files.is_empty());
    }
}

#[test]
fn in_a_new_file_only_an_uncommon_origin_stands_out() {
    let entry = |name: &str, host: &str| {
        format!(
            "[[package]]\nname = '{name}'\nversion = '1'\nsource.registry = 'https://a.test'\nsdist.url = 'https://{host}/{name}'\n"
        )
    };
    let text = [entry("a", "b.test"), entry("b", "c.test"), entry("c", "b.test")].concat();
    let said = said(&review(&[], &[("uv.lock", &text)]));
    let head =
        "new lock file uv.lock: 3 packages added, 1 to check (text not shown)\n  ! b 1 comes";
    assert!(said.starts_with(head), "{said}");
}

#[test]
fn a_lesser_field_is_only_named_if_its_values_are_long() {
    let said = |note: &str| {
        let old = CARGO("a", "1", "x");
        told("Cargo.lock", &old, &format!("{old}note = '{note}'\n"))
    };
    assert!(said("brief").ends_with("  note none → `brief` in a 1\n"));
    assert!(said(&"long ".repeat(10)).ends_with("  note changed in a 1\n"));
}
