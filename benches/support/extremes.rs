//! Generated files of extreme shapes, each in two versions.

use fastrand::Rng;

pub const MAX_SECONDS: f64 = 10.0;
pub const MAX_MIB: u64 = 1536;

pub struct Extreme {
    pub title: &'static str,
    pub name: &'static str,
    pub texts: fn(&mut Rng) -> [String; 2],
    /// The changes of the plain answer, such as `2 insert, 1 update`, where `*` is any number.
    /// Empty where the two versions have nothing to do with each other.
    #[allow(dead_code, reason = "the server's answers are checked by its tests")]
    pub answer: &'static str,
}

impl Extreme {
    pub fn generate(&self) -> [String; 2] {
        (self.texts)(&mut Rng::with_seed(1))
    }
}

pub const EXTREMES: [Extreme; 14] = [
    Extreme {
        title: "A sum of 50,000 terms",
        name: "a.py",
        texts: |_| {
            let sum = format!("x = {}\n", each(50_000, |n| format!("t{n}")).join(" + "));
            edited(sum, &[(" t9 ", " t9 + extra "), (" t25000 ", " other ")])
        },
        answer: "1 insert, 1 update",
    },
    Extreme {
        title: "100,000 nested brackets, Python",
        name: "a.py",
        texts: |_| edited(format!("x = {}\n", nested("[", "]")), &[("1", "2")]),
        answer: "1 update",
    },
    Extreme {
        title: "100,000 nested blocks, Rust",
        name: "a.rs",
        texts: |_| edited(format!("fn f() {}\n", nested("{", "}")), &[("1", "2")]),
        answer: "1 update",
    },
    Extreme {
        title: "A lock file of 20,000 objects, 400 edited",
        name: "a.json",
        texts: |_| [lock_file(|_| 0), lock_file(|n| usize::from(n % 50 == 0))],
        answer: "400 update",
    },
    Extreme {
        title: "A lock file of 20,000 objects, all edited",
        name: "a.json",
        texts: |_| [lock_file(|_| 0), lock_file(|_| 1)],
        answer: "20000 update",
    },
    Extreme {
        title: "20,000 statements shuffled",
        name: "a.py",
        texts: |random| {
            let mut statements = each(20_000, |n| format!("register(handler_{n}, {n})\n"));
            let in_order = statements.concat();
            random.shuffle(&mut statements);
            [in_order, statements.concat()]
        },
        answer: "* move",
    },
    Extreme {
        title: "30,000 lines rewritten, in new functions",
        name: "a.py",
        texts: |random| [(); 2].map(|()| functions(random, 3000, 9, true)),
        answer: "",
    },
    Extreme {
        title: "30,000 lines rewritten, in the same functions",
        name: "a.py",
        texts: |random| [(); 2].map(|()| functions(random, 100, 299, false)),
        answer: "",
    },
    Extreme {
        title: "30,000 equal statements",
        name: "a.py",
        texts: |_| {
            let steps = |count| "step(1)\n".repeat(count);
            [steps(30_000), [&steps(100), "step(2)\n", &steps(29_899), "done()\n"].concat()]
        },
        answer: "1 insert, 1 update",
    },
    Extreme {
        title: "A megabyte on one line",
        name: "a.js",
        texts: |_| {
            let line = each(45_000, |n| format!("var v{n}=f({n},'é');")).concat();
            edited(line, &[("f(25000,", "f(0,")])
        },
        answer: "1 update",
    },
    Extreme {
        title: "A megabyte on one line, reversed",
        name: "a.js",
        texts: |random| {
            let mut numbers = each(150_000, |_| random.u32(..1_000_000).to_string());
            let forwards = numbers.join(",");
            numbers.reverse();
            [forwards, numbers.join(",")].map(|list| format!("a=[{list}]"))
        },
        answer: "",
    },
    Extreme { title: "Random brackets and quotes, Python", name: "a.py", texts: noise, answer: "" },
    Extreme { title: "Random brackets and quotes, Rust", name: "a.rs", texts: noise, answer: "" },
    Extreme {
        title: "Random brackets and quotes, TypeScript",
        name: "a.ts",
        texts: noise,
        answer: "",
    },
];

fn each(count: usize, make: impl FnMut(usize) -> String) -> Vec<String> {
    (0..count).map(make).collect()
}

fn edited(old: String, edits: &[(&str, &str)]) -> [String; 2] {
    let new = edits.iter().fold(old.clone(), |text, (from, to)| text.replacen(from, to, 1));
    [old, new]
}

fn nested(open: &str, close: &str) -> String {
    format!("{}1{}", open.repeat(100_000), close.repeat(100_000))
}

fn lock_file(minor_version: fn(usize) -> usize) -> String {
    let package = |n| {
        let version = format!("1.{}.0", minor_version(n));
        serde_json::json!({"name": format!("p{n}"), "version": version, "dev": true, "needs": ["a", "b"]})
    };
    format!("{:#}\n", (0..20_000).map(package).collect::<serde_json::Value>())
}

fn functions(random: &mut Rng, count: usize, statements: usize, has_random_names: bool) -> String {
    let function = |n| {
        let name = if has_random_names { random.usize(..1_000_000) } else { n };
        let body = each(statements, |_| {
            let [a, b, c] =
                [(); 3].map(|()| format!("{}{}", random.char('a'..='h'), random.u32(..3000)));
            match random.u8(..3) {
                0 => format!("    {a} = {b}({c}, item)\n"),
                1 => format!("    {a}.{b}({c} + 1)\n"),
                _ => format!("    if {a} > {b}: return {c}\n"),
            }
        });
        format!("def f{name}(item):\n{}", body.concat())
    };
    each(count, function).concat()
}

/// Half a megabyte in each version.
fn noise(random: &mut Rng) -> [String; 2] {
    [(); 2].map(|()| (0..500_000).map(|_| b"()[]{}\"' \n"[random.usize(..10)] as char).collect())
}
