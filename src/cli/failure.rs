//! How a command ends, and the exit code that says so.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::report::escape::visible;
use crate::{review, workspace};

pub(super) type Outcome = Result<Status, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Success,
    /// There is something that the user asked to be told of by the exit code 1.
    Found,
}

impl Status {
    pub(super) fn found_if(condition: bool) -> Self {
        if condition { Self::Found } else { Self::Success }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Input(#[from] workspace::Error),
    #[error(transparent)]
    Review(#[from] review::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    #[error("standard input can be only one of the two; name a file for the other")]
    InputTwice,
    /// One line: the cause, a semicolon, and the remedy.
    #[error("{0}")]
    Refused(String),
}

/// Prints the failure, if there is one.
pub(super) fn exit_code(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(Status::Success) => ExitCode::SUCCESS,
        Ok(Status::Found) => ExitCode::from(1),
        Err(failure) => {
            warn(&failure.to_string());
            ExitCode::from(2)
        }
    }
}

/// Prints one line on standard error.
pub(super) fn warn(message: &str) {
    // If even this cannot be written, the exit code is all that is left to say.
    let _ = writeln!(io::stderr(), "treelens: {}", visible(message));
}
