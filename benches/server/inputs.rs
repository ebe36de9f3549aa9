//! The generated files that the server is measured on.

use fastrand::Rng;

/// Each takes twelve lines.
pub const FUNCTIONS: usize = 500;

pub struct Sample {
    pub name: &'static str,
    pub base: String,
    /// The base with a rename, a move and a few updates.
    pub edited: String,
    /// What is typed, and the start of the line in each function that it goes above.
    pub line: &'static str,
    pub before: &'static str,
}

fn expression(random: &mut Rng, depth: usize) -> String {
    let name = ["items", "limit", "total", "item", "scale"][random.usize(..5)];
    match random.usize(..if depth == 0 { 3 } else { 6 }) {
        0 => name.into(),
        1 => random.u32(..1000).to_string(),
        2 => format!("{name}.field_{}", random.u32(..50)),
        3 => format!("helper_{}({})", random.u32(..50), expression(random, depth - 1)),
        _ => {
            let operator = ["+", "-", "*", "%"][random.usize(..4)];
            format!(
                "{} {operator} {}",
                expression(random, depth - 1),
                expression(random, depth - 1)
            )
        }
    }
}

/// Fills each `@` of the template with a random expression.
fn sample(name: &'static str, template: &str, line: &'static str, before: &'static str) -> Sample {
    let mut random = Rng::with_seed(1);
    let mut function = |number: usize| {
        let named = template.replace('N', &number.to_string());
        named
            .split('@')
            .map(String::from)
            .reduce(|text, rest| text + &expression(&mut random, 2) + &rest)
            .unwrap()
    };
    let mut functions: Vec<_> = (0..FUNCTIONS).map(&mut function).collect();
    let base = functions.concat();
    functions[100] = functions[100].replace("limit", "ceiling");
    functions[200..260].rotate_left(1);
    (50..FUNCTIONS)
        .step_by(100)
        .for_each(|number| functions[number] = functions[number].replace(" > ", " >= "));
    Sample { name, base, edited: functions.concat(), line, before }
}

pub fn python() -> Sample {
    let template = "def step_N(items, limit, scale):\n    \"\"\"Works out step N.\"\"\"\n    total = @\n    for item in items:\n        \
        if @ > limit:\n            total += @\n        else:\n            log(\"step N\", @)\n    scale = @\n    return total + @\n\n\n";
    sample(
        "big.py",
        template,
        "    total = clamp(total, [0, limit], \"total\")",
        "    return total + ",
    )
}

pub fn rust() -> Sample {
    let template = "/// Works out step N.\nfn step_N(items: &[Item], limit: u64, scale: u64) -> u64 {\n    let mut total = @;\n    \
        for item in items {\n        if @ > limit {\n            total += @;\n        }\n        log(\"step N\", @);\n    }\n    \
        return total + @;\n}\n\n";
    sample(
        "big.rs",
        template,
        "    total = clamp(total, [0, limit], \"total\");",
        "    return total + ",
    )
}

/// A title, a file name, and the old and new text.
pub fn hostile() -> Vec<(&'static str, &'static str, String, String)> {
    let mut random = Rng::with_seed(2);
    let each =
        |count: usize, make: &dyn Fn(usize) -> String| (0..count).map(make).collect::<Vec<_>>();
    let edited = |title, name, old: String, from: &str, to: &str| {
        (title, name, old.clone(), old.replacen(from, to, 1))
    };
    let object =
        |n| format!("  \"package-{n}\": {{\n    \"version\": \"1.0.0\",\n    \"dev\": true\n  }}");
    let mut statements = each(20_000, &|n| format!("value_{n} = compute({n}, 'name {n}')\n"));
    let in_order = statements.concat();
    random.shuffle(&mut statements);
    let mut noise =
        || (0..500_000).map(|_| b"()[]{}\"' \n"[random.usize(..10)] as char).collect::<String>();
    let equal = "count += step(1)\n".repeat(15_000);
    vec![
        edited(
            "sum of 50,000 terms",
            "a.py",
            format!("x = {}\n", each(50_000, &|n| format!("t{n}")).join(" + ")),
            "t25000",
            "u",
        ),
        edited(
            "100,000 brackets",
            "a.py",
            format!("x = {}1{}\n", "[".repeat(100_000), "]".repeat(100_000)),
            "1",
            "2",
        ),
        edited(
            "lock file",
            "a.json",
            format!("{{\n{}\n}}\n", each(20_000, &object).join(",\n")),
            "-9999\": {",
            "-9999\": {\"a\": 1,",
        ),
        ("statements shuffled", "a.py", in_order.clone(), statements.concat()),
        ("wholly rewritten", "a.py", in_order, python().base.repeat(3)),
        (
            "30,000 equal lines",
            "a.py",
            equal.repeat(2),
            format!("{equal}count += step(2)\n{equal}"),
        ),
        edited(
            "a megabyte on a line",
            "a.js",
            each(50_000, &|n| format!("var v{n}=f({n},'é');")).concat(),
            "f(25000",
            "g(0",
        ),
        ("brackets and quotes", "a.py", noise(), noise()),
    ]
}
