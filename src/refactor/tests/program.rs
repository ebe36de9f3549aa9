//! Random programs in no language, and their text in each one.

use std::collections::BTreeMap;

use fastrand::Rng;

const WORDS: &str = "acorn badge cabin dough ember fjord gravel hinge ivory jetty kiln lumber moss \
    nickel oyster plume quartz rivet sluice thyme umber vessel wharf yeast zinc anvil bobbin cobalt \
    dune easel flute gourd hazel igloo jumble kayak lichen marrow nutmeg otter pulley quill raft \
    spruce tundra urchin velvet walnut yarrow zephyr apron bison chalk drum elbow fudge gecko honey \
    inlet juniper koala lagoon mango noodle orchid pepper quiche radish syrup toffee utensil violin";

pub(super) type Name = &'static str;

#[derive(Clone)]
pub(super) enum Value {
    Number(u32),
    Read(Name),
    Call(Name, Vec<Value>),
}

#[derive(Clone)]
pub(super) enum Statement {
    Define(Name, Value),
    Assign(Name, Value),
    Perform(Name, Vec<Value>),
    Give(Value),
}

#[derive(Clone)]
pub(super) struct Function {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Vec<Statement>,
}

/// The functions of two files.
#[derive(Clone)]
pub(super) struct Program(pub [Vec<Function>; 2]);

/// Gives out code in which no name is used twice by chance.
pub(super) struct Author {
    random: Rng,
    names: Vec<Name>,
}

impl Author {
    pub(super) fn with_seed(seed: u64) -> Self {
        let (mut random, mut names) = (Rng::with_seed(seed), Vec::from_iter(WORDS.split(' ')));
        random.shuffle(&mut names);
        Self { random, names }
    }

    pub(super) fn name(&mut self) -> Name {
        self.names.pop().unwrap()
    }

    /// A call of a new name, which reads all of `variables`.
    pub(super) fn call(&mut self, variables: &[Name]) -> Value {
        Value::Call(self.name(), self.arguments(variables))
    }

    fn arguments(&mut self, variables: &[Name]) -> Vec<Value> {
        let mut arguments: Vec<_> = variables.iter().map(|&name| Value::Read(name)).collect();
        arguments.push(Value::Number(self.random.u32(2..1000)));
        self.random.shuffle(&mut arguments);
        arguments
    }

    /// It has two parameters. It defines one variable, performs two calls or more, and gives a value.
    pub(super) fn function(&mut self) -> Function {
        let (parameters, local) = (vec![self.name(), self.name()], self.name());
        let mut body = vec![Statement::Define(local, self.call(&parameters))];
        for index in 0..self.random.usize(2..5) {
            let callee = self.name();
            body.push(Statement::Perform(callee, self.arguments(&[local, parameters[index % 2]])));
        }
        body.push(Statement::Give(self.call(&[local])));
        Function { name: self.name(), parameters, body }
    }

    /// The second function of the first file calls the first, just before its end.
    pub(super) fn program(&mut self) -> Program {
        let (first, mut second) = (self.function(), self.function());
        let arguments = second.parameters.iter().map(|&name| Value::Read(name)).collect();
        second.body.insert(second.body.len() - 1, Statement::Perform(first.name, arguments));
        Program([vec![first, second], vec![self.function()]])
    }
}

impl Value {
    fn rename(&mut self, rename: &impl Fn(&mut Name)) {
        match self {
            Self::Number(_) => {}
            Self::Read(name) => rename(name),
            Self::Call(name, arguments) => {
                rename(name);
                arguments.iter_mut().for_each(|it| it.rename(rename));
            }
        }
    }
}

impl Function {
    pub(super) fn rename(&mut self, old: Name, new: Name) {
        let rename = |name: &mut Name| *name = if *name == old { new } else { name };
        self.parameters.iter_mut().chain([&mut self.name]).for_each(rename);
        for statement in &mut self.body {
            let (name, values) = match statement {
                Statement::Define(name, value) | Statement::Assign(name, value) => {
                    (Some(name), std::slice::from_mut(value))
                }
                Statement::Perform(name, arguments) => (Some(name), &mut arguments[..]),
                Statement::Give(value) => (None, std::slice::from_mut(value)),
            };
            name.into_iter().for_each(rename);
            values.iter_mut().for_each(|it| it.rename(&rename));
        }
    }
}

/// A table of `spellings.toml`.
pub(super) struct Spelling(BTreeMap<String, String>);

impl Spelling {
    pub(super) fn of(language: &str) -> Self {
        let all: BTreeMap<String, BTreeMap<String, String>> =
            toml::from_str(include_str!("spellings.toml")).unwrap();
        let own = all.get(language).unwrap_or_else(|| panic!("spellings.toml lacks {language}"));
        let tables: Vec<_> =
            std::iter::successors(Some(own), |it| all.get(it.get("like")?)).collect();
        Self(tables.into_iter().rev().flat_map(BTreeMap::clone).collect())
    }

    pub(super) fn has_parameters(&self) -> bool {
        !self.0["parameter"].is_empty()
    }

    /// The text of each file, by its path.
    pub(super) fn files(&self, program: &Program) -> BTreeMap<String, String> {
        let file = |(name, functions): (&str, &Vec<Function>)| {
            let code = Vec::from_iter(functions.iter().map(|it| self.function(it))).join("\n");
            let path = format!("{name}.{}", self.0["extension"]);
            (path, self.fill("file", name, "").replace("{CODE}", &code))
        };
        ["Front", "Back"].into_iter().zip(&program.0).map(file).collect()
    }

    fn fill(&self, key: &str, name: &str, rest: &str) -> String {
        self.0[key].replace("{NAME}", name).replace("{LIST}", rest).replace("{VALUE}", rest)
    }

    fn function(&self, function: &Function) -> String {
        let list =
            Vec::from_iter(function.parameters.iter().map(|it| self.fill("parameter", it, "")));
        let lines = function.body.iter().map(|it| format!("    {}\n", self.statement(it)));
        let code = Vec::from_iter(lines).concat();
        self.fill("function", function.name, &list.join(", ")).replace("{CODE}", &code)
    }

    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Define(name, value) => self.fill("define", name, &self.value(value)),
            Statement::Assign(name, value) => self.fill("assign", name, &self.value(value)),
            Statement::Perform(name, arguments) => {
                self.fill("perform", name, &self.list(arguments))
            }
            Statement::Give(value) => self.fill("give", "", &self.value(value)),
        }
    }

    fn value(&self, value: &Value) -> String {
        match value {
            Value::Number(number) => number.to_string(),
            Value::Read(name) => self.fill("read", name, ""),
            Value::Call(name, arguments) => self.fill("call", name, &self.list(arguments)),
        }
    }

    fn list(&self, values: &[Value]) -> String {
        Vec::from_iter(values.iter().map(|it| self.value(it))).join(&self.0["separator"])
    }
}
