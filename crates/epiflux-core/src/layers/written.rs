//! How a network or a town is named: by a path, by a call, or by a parameter that holds either.

use std::path::PathBuf;

use crate::compiler::{Compiler, Need, Tunable, bind_arguments};
use crate::error::{Error, Place, Result};
use crate::formula::{self, Node, Syntax};
use crate::parameter::ParameterKind;
use crate::spec::Item;

/// A name and the names of its arguments.
type Signature = (&'static str, &'static [&'static str]);

pub(super) struct Written {
    text: String,
    pub place: Place,
    /// Where its paths start.
    pub folder: PathBuf,
}

impl Written {
    pub fn read(item: &Item, kind: &ParameterKind, compiler: &mut Compiler<'_>) -> Result<Self> {
        let folder = compiler.files.folder.clone();
        let Some(index) = compiler.parameter_index(item.text()?) else {
            return Ok(Self { text: item.text()?.to_owned(), place: item.place.clone(), folder });
        };
        let parameter = &compiler.parameters()[index];
        if parameter.kind != *kind {
            let wanted = if *kind == ParameterKind::Town { "town" } else { "network" };
            let error = item.place.error(format!("the parameter `{}` is not a {wanted}", parameter.name));
            return Err(error.help(format!("give it type = \"{wanted}\"")));
        }
        compiler.settle_parameter(index, "the choice of a file or a generator", &item.place);
        // A parameter that only the default reads is in use as far as the file goes.
        for name in parameter.default.to_string().split(|letter: char| !letter.is_alphanumeric() && letter != '_') {
            if let Some(index) = compiler.parameter_index(name).filter(|&index| !compiler.parameters()[index].is_set) {
                compiler.used[index] = true;
            }
        }
        Ok(Self {
            text: parameter.value.to_string(),
            place: parameter.place.clone(),
            folder: if parameter.is_set { PathBuf::new() } else { folder },
        })
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(&self.text)
    }

    /// `None` if it is a path.
    pub fn call(&self, known: &[Signature]) -> Result<Option<Call>> {
        let head = self.text.split('(').next().unwrap_or_default().trim();
        let Some(&(name, names)) = known.iter().find(|(name, _)| *name == head) else {
            if formula::is_name(&head.replace('-', "_")) && self.text.trim_end().ends_with(')') {
                return Err(self
                    .place
                    .error(format!("there is no generator `{head}`"))
                    .suggest(head, known.iter().map(|(name, _)| name)));
            }
            return Ok(None);
        };
        let call = Call { name, names, node: formula::parse(&self.text, &self.place)? };
        call.argument(names[0])?;
        Ok(Some(call))
    }
}

#[derive(Debug)]
pub(super) struct Call {
    pub name: &'static str,
    names: &'static [&'static str],
    node: Node,
}

impl Call {
    pub fn misfit(&self) -> Error {
        let error = self.node.place.error(format!("the arguments do not fit `{}`", self.name));
        error.help(format!("write {}({})", self.name, self.names.join(", ")))
    }

    pub fn argument(&self, name: &str) -> Result<Option<&Node>> {
        let Syntax::Call(_, arguments) = &self.node.syntax else { return Err(self.misfit()) };
        let bound = bind_arguments(arguments, self.names).ok_or_else(|| self.misfit())?;
        Ok(self.names.iter().zip(bound).find(|(known, _)| **known == name).and_then(|(_, node)| node))
    }

    pub fn number(&self, name: &'static str, need: Need, compiler: &mut Compiler<'_>) -> Result<Option<f64>> {
        self.argument(name)?.map(|node| compiler.constant_argument(node, name, need)).transpose()
    }

    pub fn required(&self, name: &'static str, need: Need, compiler: &mut Compiler<'_>) -> Result<f64> {
        self.number(name, need, compiler)?.ok_or_else(|| self.misfit())
    }

    /// As [`Call::required`], for what is read again when the layer is redrawn.
    pub fn tunable(&self, name: &'static str, need: Need, compiler: &mut Compiler<'_>) -> Result<Tunable> {
        compiler.tunable_argument(self.argument(name)?.ok_or_else(|| self.misfit())?, name, need)
    }

    pub fn truth(&self, name: &'static str, compiler: &mut Compiler<'_>) -> Result<Option<bool>> {
        Ok(self.number(name, Need::Condition, compiler)?.map(|truth| truth != 0.0))
    }

    pub fn path(&self, name: &str) -> Result<Option<&str>> {
        match self.argument(name)? {
            Some(Node { syntax: Syntax::Word(path), .. }) => Ok(Some(path)),
            Some(node) => {
                Err(node.place.error("expected a path in quotes").help(format!("write {name} = 'folder/name'")))
            }
            None => Ok(None),
        }
    }
}
