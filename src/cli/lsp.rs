//! `treelens lsp`.

use super::cache::CacheFlag;
use super::{Failure, Outcome, Status};

const EXAMPLES: &str = "\
An editor starts this itself. For example, in Helix's languages.toml:
  [language-server.treelens]
  command = \"treelens\"
  args = [\"lsp\"]";

/// Run the language server, on standard input and output
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Accepted because many clients pass it; there is no other transport
    #[arg(long = "stdio")]
    _stdio: bool,

    /// End when this process does, which is the editor's
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process: Option<u32>,

    #[command(flatten)]
    cache: CacheFlag,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    arguments.cache.apply();
    let was_shut_down = crate::lsp::run(arguments.client_process)
        .map_err(|error| Failure::Refused(format!("cannot start the server: {error}")))?;
    // LSP asks for the status 1 when the server ends without a `shutdown` request.
    Ok(Status::found_if(!was_shut_down))
}
