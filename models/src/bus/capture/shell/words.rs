//! Expands a shell's words, as far as a script itself gives their values.

use std::collections::HashMap;

use brush_parser::ParserOptions;
use brush_parser::word::{
    self, Parameter, ParameterExpr, SpecialParameter, WordPiece, WordPieceWithSource,
};

/// No value that matters is longer, and a script could double one without end.
const MAX_VALUE_BYTES: usize = 1 << 16;

/// A value, or nothing if only running the script would tell.
pub type Value = Option<String>;

#[derive(Default)]
pub struct Variables {
    pub named: HashMap<String, Value>,
    /// The arguments of the function that is running, if one is.
    pub arguments: Option<Vec<Value>>,
    /// The values that its local variables hide.
    hidden: Vec<(String, Value)>,
}

/// What a function's caller gets back when it returns.
pub struct Caller(Option<Vec<Value>>, Vec<(String, Value)>);

/// Marks where the value of a variable falls into words.
const BREAK: char = '\0';

impl Variables {
    /// Begins a function's call.
    pub fn enter(&mut self, arguments: Vec<Value>) -> Caller {
        Caller(self.arguments.replace(arguments), std::mem::take(&mut self.hidden))
    }

    /// Makes a variable local to that call.
    pub fn hide(&mut self, name: String) {
        self.hidden.push((name.clone(), self.named.remove(&name).flatten()));
    }

    pub fn leave(&mut self, Caller(arguments, hidden): Caller) {
        self.arguments = arguments;
        self.named.extend(std::mem::replace(&mut self.hidden, hidden).into_iter().rev());
    }

    /// The arguments that a word becomes.
    pub fn expand(&self, word: &str) -> Vec<Value> {
        let is_all = ["$@", "\"$@\"", "$*"].contains(&word);
        match (self.arguments.as_ref().filter(|_| is_all), self.join(word, false)) {
            (Some(arguments), _) if arguments.contains(&None) => arguments.clone(),
            (_, Some(text)) => text
                .split(BREAK)
                .filter(|part| !part.is_empty())
                .map(|part| Some(part.into()))
                .collect(),
            (_, None) => vec![None],
        }
    }

    /// The value that a word gives to a variable.
    pub fn value(&self, word: &str) -> Value {
        Some(self.join(word, true)?.replace(BREAK, " "))
    }

    fn join(&self, word: &str, is_quoted: bool) -> Value {
        self.pieces(&word::parse(word, &ParserOptions::default()).ok()?, is_quoted)
    }

    fn pieces(&self, pieces: &[WordPieceWithSource], is_quoted: bool) -> Value {
        let mut text = String::new();
        for WordPieceWithSource { piece, .. } in pieces {
            text += &match piece {
                // Braces and stars would become other words.
                WordPiece::Text(text) if !is_quoted && text.contains(['{', '*', '?']) => {
                    return None;
                }
                WordPiece::Text(text) | WordPiece::SingleQuotedText(text) => text.clone(),
                WordPiece::EscapeSequence(text) => text.trim_start_matches('\\').into(),
                WordPiece::DoubleQuotedSequence(inner) => self.pieces(inner, true)?,
                WordPiece::ParameterExpansion(ParameterExpr::Parameter {
                    parameter,
                    indirect: false,
                }) => {
                    let value = self.parameter(parameter)?;
                    if is_quoted { value } else { value.replace(char::is_whitespace, "\0") }
                }
                _ => return None,
            };
            if text.len() > MAX_VALUE_BYTES {
                return None;
            }
        }
        Some(text)
    }

    fn parameter(&self, parameter: &Parameter) -> Value {
        match parameter {
            Parameter::Named(name) => self.named.get(name)?.clone(),
            Parameter::Positional(place @ 1..) => self
                .arguments
                .as_ref()?
                .get(*place as usize - 1)
                .cloned()
                .unwrap_or(Some(String::new())),
            Parameter::Special(SpecialParameter::AllPositionalParameters { concatenate }) => {
                let all: Option<Vec<_>> = self.arguments.clone()?.into_iter().collect();
                Some(all?.join(if *concatenate { " " } else { "\0" }))
            }
            _ => None,
        }
    }
}
