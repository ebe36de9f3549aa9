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
