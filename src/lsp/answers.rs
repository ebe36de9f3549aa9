//! Answers each question from the session, and says which must wait for a pause.

use tower_lsp_server::ls_types::Uri;

use super::event::{FileQuestion, Question};
use super::project::Project;
use super::protocol::Changes;
use super::session::Session;

/// While the user types, the review of a large change leaves out files. A pause brings them back.
pub(super) fn is_ready(session: &Session, question: &Question) -> bool {
    match question {
        Question::Repositories(..) | Question::Searchers(..) | Question::Published(_) => true,
        _ if session.is_whole() => true,
        Question::Changes(_) => false,
        // An edit may reach into any file.
        Question::File(_, FileQuestion::Revert(..)) => false,
        Question::File(_, FileQuestion::Actions(..)) if !session.abilities().applies_edits => false,
        Question::File(uri, _) => session.view(uri).is_some(),
    }
}

pub(super) fn answer(session: &mut Session, question: Question) {
    match question {
        Question::File(uri, question) => answer_about_file(session, &uri, question),
        Question::Changes(reply) => reply.with(|| Changes {
            repositories: session.scope(None).filter_map(Project::summary).collect(),
        }),
        Question::Repositories(uri, reply) => reply.with(|| {
            session.scope(uri.as_ref()).filter_map(|project| project.home.git.clone()).collect()
        }),
        Question::Searchers(uri, reply) => reply.with(|| {
            session.finish_now();
            let path = uri.as_ref().and_then(|uri| session.find(uri)).map(|(_, path)| path);
            session.scope(uri.as_ref()).filter_map(|it| it.searcher(path.clone())).collect()
        }),
        Question::Published(reply) => reply.with(|| ()),
    }
}

fn answer_about_file(session: &Session, uri: &Uri, question: FileQuestion) {
    let (view, settings, abilities) = (session.view(uri), session.settings(), session.abilities());
    match question {
        FileQuestion::Spans(reply) => reply.with(|| Some(view?.spans())),
        FileQuestion::BaseText(reply) => reply.with(|| Some(view?.base_text())),
        FileQuestion::Alignment(reply) => reply.with(|| Some(view?.alignment())),
        FileQuestion::Lenses(reply) => {
            reply.with(|| Some(view.filter(|_| settings.lenses)?.lenses()));
        }
        FileQuestion::Hover(position, reply) => {
            reply.with(|| {
                view.filter(|_| settings.hover)?.hover(position, abilities.prefers_markdown)
            });
        }
        FileQuestion::Actions(range, reply) => {
            reply.with(|| Some(view?.actions(uri, range, settings.index_clones, abilities)));
        }
        FileQuestion::Revert(fingerprint, reply) => {
            reply.with(|| Some(view?.revert_edit(view?.change_with(&fingerprint)?, abilities)));
        }
    }
}
