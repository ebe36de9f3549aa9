//! The language server: the only module that knows LSP or `async`.
//!
//! ```text
//! transport → server → Event → main_loop → session → project → analysis → views → editor
//!                        ↑                              │
//!                        └────── scanner, indexer ──────┘
//! ```
//!
//! | Word | Means |
//! |---|---|
//! | event | Anything that happens: an update from the editor, a question, the end of background work, a pause |
//! | session | All the state. The main loop owns it, and nothing else can reach it |
//! | project | One repository, one folder outside git, or one file alone. Its *home* says which |
//! | scan | A reading of git and the disk, in the background |
//! | analysis | A project's latest review, with the editor's URIs and positions |
//! | range | A base that names two revisions. Its review is read-only, and the newer end is its *tip* |
//! | listing | An analysis as a list to work through: groups, *items* to read, and *marks* on those seen |
//! | pause | A moment without events, when the work is done that a keystroke does not wait for |

mod abilities;
mod analysis;
mod answers;
mod base_copies;
mod bases;
mod commands;
mod connection;
mod disk_watch;
mod editor;
mod event;
mod frames;
mod home;
mod ignored;
mod indexer;
mod inert;
mod listing;
mod main_loop;
mod marks;
mod panics;
mod parent;
mod project;
mod protocol;
mod publisher;
mod range_search;
mod risk_search;
mod scan;
mod scanner;
mod server;
mod session;
mod settings;
mod signals;
mod staging;
mod transport;
mod uri;
mod views;
mod watch;

#[cfg(any(test, fuzzing))]
pub(crate) use frames::read as read_frame;

/// Serves one client on standard input and output, and says whether it asked for a shutdown.
/// It also ends when `client_process` does.
pub(crate) fn run(client_process: Option<u32>) -> std::io::Result<bool> {
    signals::end_between_writes()?;
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let was_shut_down = runtime.block_on(async {
        let output = transport::Output::default();
        if let Some(process) = client_process {
            output.close_with(process);
        }
        let (service, socket) = server::service(output.clone());
        transport::serve(service, socket, output).await
    });
    crate::workspace::git::index::stop_writing();
    runtime.shutdown_background();
    Ok(was_shut_down)
}
