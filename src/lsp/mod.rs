//! The language server: the only module that knows LSP or `async`.
//!
//! `transport` reads messages, and `server` turns each into a job for the one `engine` thread, which
//! owns the `session`: a `project` for each repository, with its open `buffer`s. Git is read by a
//! `scan` and clones are found by an `indexer`, each on a thread of its own, so that a keystroke
//! waits for neither. A diff ends up as an `analysis`, and `views` make every answer from that.

mod abilities;
mod analysis;
mod buffer;
mod commands;
mod editor;
mod engine;
mod frames;
mod home;
mod ignored;
mod indexer;
mod inert;
mod parent;
mod project;
mod protocol;
mod publisher;
mod requests;
mod scan;
mod server;
mod session;
mod settings;
mod transport;
mod uri;
mod views;
mod watch;

#[cfg(any(test, fuzzing))]
pub(crate) use frames::read as read_frame;

/// Serves one client on standard input and output, and says whether it asked for a shutdown.
/// It also ends when `client_process` does.
pub(crate) fn run(client_process: Option<u32>) -> std::io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let was_shut_down = runtime.block_on(async {
        let output = transport::Output::default();
        client_process.into_iter().for_each(|process| output.close_with(process));
        let (service, socket) = server::service(output.clone());
        transport::serve(service, socket, output).await
    });
    runtime.shutdown_background();
    Ok(was_shut_down)
}
