//! Follows a script's commands without running any.
//!
//! It knows variables, functions, `for` over a list, and `&&` and `||` after a tool, which is taken
//! to succeed. Where a write would depend on anything else, it refuses the line.

use std::collections::HashMap;
use std::rc::Rc;

use brush_parser::ast::{
    AndOr, AndOrList, AssignmentValue, Command, CommandPrefixOrSuffixItem, CompoundCommand,
    CompoundList, Pipeline, Program, SeparatorOperator, SimpleCommand, SourceLocation,
};

use super::super::{Doubt, Events};
use super::tools::{self, is_tool};
use super::words::{Value, Variables};
use crate::bus::{BusError, Event, Transfer};

/// The most commands that one line may set off, and the most calls that may be under way.
const MAX_STEPS: u32 = 100_000;
const MAX_CALLS: usize = 16;
/// Commands that only run the rest of their line.
const WRAPPERS: [&str; 6] = ["sudo", "doas", "env", "exec", "busybox", "nice"];
/// Commands that may name a tool and never run it.
const HARMLESS: [&str; 13] = [
    "echo", "printf", "which", "type", "hash", "test", "[", ":", "true", "apt", "apt-get",
    "logger", "man",
];

const UNCERTAIN: &str = "whether or how often this writes cannot be told without running the script; write out the commands that apply";

/// How a command ended.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    /// With a status, which is whether it succeeded if that is known.
    Status(Option<bool>),
    Return,
    Exit,
}

const SUCCESS: End = End::Status(Some(true));

/// A function's body, and the numbers of the lines that it was read from.
type Function = Rc<(CompoundCommand, Rc<[u64]>)>;

#[derive(Default)]
pub struct Script {
    variables: Variables,
    functions: HashMap<String, Function>,
    /// The number of each line of the text whose commands are running.
    numbers: Rc<[u64]>,
    /// How long the script has slept.
    time_s: f64,
    steps: u32,
    /// The calls and the loops that are under way.
    calls: usize,
    loops: usize,
    has_exited: bool,
    /// Whether `set -e` ends the script at a command that fails.
    stops_at_failure: bool,
    /// The adapter that each address was first written on.
    adapters: HashMap<u8, String>,
    pub doubts: Vec<Doubt>,
}

fn words_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}

impl Script {
    /// Follows some whole commands, whose lines have `numbers`.
    pub fn run(
        &mut self,
        program: &Program,
        numbers: Vec<u64>,
        events: Events,
    ) -> Result<(), BusError> {
        (self.numbers, self.steps) = (numbers.into(), 0);
        for list in &program.complete_commands {
            self.has_exited =
                self.has_exited || matches!(self.list(list, events)?, End::Exit | End::Return);
        }
        Ok(())
    }

    pub fn give(
        &mut self,
        line: u64,
        transfers: Vec<Transfer>,
        events: Events,
    ) -> Result<(), BusError> {
        let mut transfers = transfers.into_iter().filter(|_| !self.has_exited);
        transfers.try_for_each(|transfer| {
            events(Event { time_s: Some(self.time_s), line: Some(line), transfer })
        })
    }

    fn doubt(&mut self, line: u64, text: &str) {
        if self.doubts.iter().all(|known| known.1 != text) {
            self.doubts.push((Some(line), text.into()));
        }
    }

    fn line(&self, node: &impl SourceLocation) -> u64 {
        let index = node.location().map_or(0, |span| span.start.line.saturating_sub(1));
        self.numbers.get(index).or(self.numbers.last()).copied().unwrap_or(0)
    }

    /// Whether some text names a tool, or a function or a variable that may run one.
    pub fn may_write(&self, text: &str) -> bool {
        let mut pending = vec![text.to_owned()];
        let mut known = std::collections::HashSet::new();
        while let Some(text) = pending.pop() {
            let text = tools::without_reads(&text);
            for word in words_in(&text).filter(|&word| known.insert(word.to_owned())) {
                if is_tool(word) && !word.eq_ignore_ascii_case("i2cget") {
                    return true;
                }
                pending.extend(self.functions.get(word).map(|function| function.0.to_string()));
                pending.extend(self.variables.named.get(word).cloned().flatten());
            }
        }
        false
    }

    /// Passes over something that may or may not run, unless that could change the writes.
    fn skip(&mut self, line: u64, text: &str, is_guard: bool) -> Result<End, BusError> {
        let is_inert = |line: &&str| {
            let first =
                line.split_whitespace().find(|word| !["if", "!", "then", "{"].contains(word));
            let only_looks =
                first.is_some_and(|first| HARMLESS.contains(&first)) || line.contains("command -v");
            only_looks && !line.contains(['`', '&', '|']) && !line.contains("$(")
        };
        let text = text.replace(">&", ">").replace("&>", ">");
        let active: Vec<_> = text.split(['\n', ';']).filter(|part| !is_inert(part)).collect();
        if self.may_write(&active.join("\n")) {
            return Err(BusError::Line(line, UNCERTAIN.into()));
        }
        let called = words_in(&text)
            .filter_map(|word| self.functions.get(word))
            .map(|function| function.0.to_string());
        let text = called.fold(text.clone(), |text, body| text + " " + &body);
        let is_set = |name: &str| {
            text.contains(&format!("{name}="))
                || words_in(&text).any(|word| ["read", "for", "let", "getopts"].contains(&word))
                    && words_in(&text).any(|word| word == name)
        };
        self.variables
            .named
            .iter_mut()
            .filter(|(name, _)| is_set(name))
            .for_each(|(_, value)| *value = None);
        let has = |names: &[&str]| words_in(&text).any(|word| names.contains(&word));
        if has(&["break", "continue"]) && !has(&["done"]) && self.loops > 0 {
            return Err(BusError::Line(line, UNCERTAIN.into()));
        }
        if !is_guard && has(&["exit", "return"]) {
            self.doubt(line, "the script may stop here, and is taken to go on");
        }
        Ok(End::Status(None))
    }

    fn list(&mut self, list: &CompoundList, events: Events) -> Result<End, BusError> {
        let mut end = SUCCESS;
        for item in &list.0 {
            let time_s = self.time_s;
            end = self.chain(&item.0, events)?;
            let is_tested = !item.0.additional.is_empty() || item.0.first.bang;
            if matches!(item.1, SeparatorOperator::Async) {
                // The script does not wait for what runs in the background.
                (self.time_s, end) = (time_s, SUCCESS);
            } else if end == End::Status(Some(false)) && self.stops_at_failure && !is_tested {
                end = End::Exit;
            }
            if !matches!(end, End::Status(_)) {
                break;
            }
        }
        Ok(end)
    }

    /// Commands that `&&` and `||` join.
    fn chain(&mut self, chain: &AndOrList, events: Events) -> Result<End, BusError> {
        let mut end = self.pipeline(&chain.first, events)?;
        for link in &chain.additional {
            let (AndOr::And(next) | AndOr::Or(next)) = link;
            let needs_success = matches!(link, AndOr::And(_));
            end = match end {
                End::Status(Some(succeeded)) if succeeded == needs_success => {
                    self.pipeline(next, events)?
                }
                // What follows `||` is for a failure, which a script that works does not meet.
                End::Status(None) => {
                    self.skip(self.line(next), &next.to_string(), !needs_success)?
                }
                other => other,
            };
        }
        Ok(end)
    }

    fn pipeline(&mut self, pipeline: &Pipeline, events: Events) -> Result<End, BusError> {
        let mut end = SUCCESS;
        for command in &pipeline.seq {
            end = self.command(command, events)?;
        }
        Ok(match end {
            // Each part of a pipe runs in a shell of its own.
            _ if pipeline.seq.len() > 1 => End::Status(None),
            End::Status(status) => End::Status(status.map(|succeeded| succeeded != pipeline.bang)),
            other => other,
        })
    }

    fn command(&mut self, command: &Command, events: Events) -> Result<End, BusError> {
        let line = self.line(command);
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(BusError::Line(line, format!("it runs more than {MAX_STEPS} commands")));
        }
        match command {
            Command::Simple(simple) => self.simple(line, simple, events),
            Command::Compound(compound, _) => self.compound(line, compound, events),
            Command::Function(function) => {
                let body = Rc::new((function.body.0.clone(), self.numbers.clone()));
                self.functions.insert(function.fname.value.clone(), body);
                Ok(SUCCESS)
            }
            Command::ExtendedTest(..) => self.skip(line, &command.to_string(), false),
        }
    }

    fn compound(
        &mut self,
        line: u64,
        compound: &CompoundCommand,
        events: Events,
    ) -> Result<End, BusError> {
        match compound {
            CompoundCommand::BraceGroup(group) => return self.list(&group.list, events),
            CompoundCommand::Subshell(shell) => {
                let outside = (self.variables.named.clone(), self.stops_at_failure);
                let end = self.list(&shell.list, events)?;
                (self.variables.named, self.stops_at_failure) = outside;
                return Ok(if matches!(end, End::Status(_)) { end } else { End::Status(None) });
            }
            CompoundCommand::ForClause(each) => {
                let words = each
                    .values
                    .iter()
                    .flatten()
                    .flat_map(|word| self.variables.expand(&word.value));
                if let Some(values) =
                    words.collect::<Option<Vec<_>>>().filter(|_| each.values.is_some())
                {
                    for value in values {
                        self.variables.named.insert(each.variable_name.clone(), Some(value));
                        self.loops += 1;
                        let end = self.list(&each.body.list, events)?;
                        self.loops -= 1;
                        if matches!(end, End::Exit | End::Return) {
                            return Ok(end);
                        }
                    }
                    return Ok(SUCCESS);
                }
            }
            _ => {}
        }
        self.skip(line, &compound.to_string(), false)
    }

    fn simple(
        &mut self,
        line: u64,
        command: &SimpleCommand,
        events: Events,
    ) -> Result<End, BusError> {
        let name = command.word_or_name.as_ref().map(|word| word.value.as_str());
        let declares =
            name.is_none_or(|name| ["export", "local", "readonly", "declare"].contains(&name));
        let mut words = name.map(|name| self.variables.expand(name)).unwrap_or_default();
        let prefix = command.prefix.iter().flat_map(|prefix| &prefix.0).filter(|_| declares);
        for item in prefix.chain(command.suffix.iter().flat_map(|suffix| &suffix.0)) {
            let text = item.to_string();
            let runs_inside = ["$(", "`", "<(", ">("].iter().any(|mark| text.contains(mark));
            let is_input =
                matches!(item, CommandPrefixOrSuffixItem::IoRedirect(_)) && text.contains("<<");
            if runs_inside && !text.contains("which ") && !text.contains("command -v")
                || is_input && !matches!(name, Some("cat" | ":"))
            {
                self.skip(line, &text, true)?;
            }
            match item {
                CommandPrefixOrSuffixItem::AssignmentWord(assignment, _) if declares => {
                    let value = match &assignment.value {
                        AssignmentValue::Scalar(word) if !assignment.append => {
                            self.variables.value(&word.value)
                        }
                        _ => None,
                    };
                    if name == Some("local") {
                        self.variables.hide(assignment.name.to_string());
                    }
                    self.variables.named.insert(assignment.name.to_string(), value);
                }
                CommandPrefixOrSuffixItem::Word(word) if name == Some("local") => {
                    self.variables.hide(word.value.clone())
                }
                CommandPrefixOrSuffixItem::AssignmentWord(_, word)
                | CommandPrefixOrSuffixItem::Word(word) => {
                    words.extend(self.variables.expand(&word.value));
                }
                _ => {}
            }
        }
        if declares { Ok(SUCCESS) } else { self.run_words(line, words, events) }
    }

    /// Follows one command, whose words have been expanded.
    pub fn run_words(
        &mut self,
        line: u64,
        mut words: Vec<Value>,
        events: Events,
    ) -> Result<End, BusError> {
        let refuse = |cause: &str| Err(BusError::Line(line, cause.into()));
        let is_wrapping = |word: &Value| {
            word.as_ref().is_some_and(|word| {
                WRAPPERS.contains(&word.to_ascii_lowercase().as_str()) || word.starts_with('-')
            })
        };
        let is_last =
            words.first().is_some_and(|word| word.as_deref() == Some("exec")) && words.len() > 1;
        words.drain(..words.iter().take_while(|word| is_wrapping(word)).count());
        let (name, arguments) = match &words[..] {
            [] => return Ok(SUCCESS),
            [None, ..] => {
                return refuse("which command this runs is known only when the script runs");
            }
            [Some(name), arguments @ ..] => (name, arguments),
        };
        if let Some(function) = self.functions.get(name).cloned() {
            return self.call(line, &function, arguments, events);
        }
        match name.to_ascii_lowercase().as_str() {
            tool if is_tool(tool) => {
                let (adapter, transfers) = tools::run(line, tool, arguments)?;
                self.note_adapter(line, adapter, &transfers);
                self.give(line, transfers, events)?;
                return Ok(if is_last { End::Exit } else { SUCCESS });
            }
            tool @ ("sleep" | "usleep") => match tools::seconds(line, arguments)? {
                Some(count) => self.time_s += if tool == "sleep" { count } else { count * 1e-6 },
                None => self
                    .doubt(line, "how long this sleeps is not known, so later times are too early"),
            },
            "exit" => return Ok(End::Exit),
            "return" => return Ok(End::Return),
            "false" => return Ok(End::Status(Some(false))),
            "true" | ":" | "echo" => {}
            "printf" => {
                if let [Some(option), Some(name), ..] = arguments
                    && option == "-v"
                {
                    self.variables.named.remove(name);
                }
            }
            "set" => {
                let mut options = arguments
                    .iter()
                    .flatten()
                    .filter(|word| word.starts_with(['-', '+']) && word.contains('e'));
                self.stops_at_failure = options
                    .next_back()
                    .map_or(self.stops_at_failure, |option| option.starts_with('-'));
            }
            "shift" if arguments.is_empty() => {
                self.variables
                    .arguments
                    .iter_mut()
                    .for_each(|all| _ = all.drain(..all.len().min(1)));
            }
            "source" | "." | "eval" | "shift" | "break" | "continue" => {
                return refuse(&format!(
                    "`{name}` cannot be followed; put the commands that run in its place"
                ));
            }
            other => {
                let text: Vec<_> = words.iter().flatten().map(String::as_str).collect();
                if other == "unset" || other == "read" {
                    text.iter().for_each(|&name| _ = self.variables.named.remove(name));
                }
                if other.ends_with(".sh") || ["sh", "bash"].contains(&other) {
                    self.doubt(line, "this runs another script, whose writes are left out");
                }
                return self.skip(line, &text.join(" "), true);
            }
        }
        Ok(SUCCESS)
    }

    fn call(
        &mut self,
        line: u64,
        function: &Function,
        arguments: &[Value],
        events: Events,
    ) -> Result<End, BusError> {
        if self.calls == MAX_CALLS {
            return Err(BusError::Line(
                line,
                format!("its functions call each other more than {MAX_CALLS} deep"),
            ));
        }
        let caller = self.variables.enter(arguments.into());
        let numbers = std::mem::replace(&mut self.numbers, function.1.clone());
        self.calls += 1;
        let end = self.compound(line, &function.0, events)?;
        self.calls -= 1;
        self.numbers = numbers;
        self.variables.leave(caller);
        Ok(if end == End::Return { End::Status(None) } else { end })
    }

    /// Two chips with one address may hang on two adapters.
    fn note_adapter(&mut self, line: u64, adapter: Value, transfers: &[Transfer]) {
        if let (Some(adapter), Some(&Transfer::I2c { address, .. })) = (adapter, transfers.first())
            && *self.adapters.entry(address).or_insert_with(|| adapter.clone()) != adapter
        {
            self.doubt(
                line,
                "one address is used on two adapters, which are taken to lead to one chip",
            );
        }
    }
}
