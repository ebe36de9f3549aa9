//! Answers each question from the session, and says which must wait for a pause.

use tower_lsp_server::ls_types::Uri;

use super::event::{FileQuestion, Question};
use super::session::Session;

/// While the user types, the review of a large change leaves out files. A pause brings them back.
pub(super) fn is_ready(session: &Session, question: &Question) -> bool {
    match question {
        Question::Repositories(..) | Question::Searchers(..) | Question::Published(_) => true,
        _ if session.is_whole() => true,
        Question::Listings(..) | Question::Reviewed(..) => false,
        Question::NewText(uri, _) => session.view(uri).is_some(),
        Question::File(uri, _) => session.view(uri).is_some(),
    }
}

pub(super) fn answer(session: &mut Session, question: Question) {
    match question {
        Question::File(uri, question) => answer_about_file(session, &uri, question),
        Question::Listings(uri, reply) => reply.with(|| {
            let found = uri.as_ref().and_then(|uri| session.find(uri));
            let path_in = |id| found.as_ref().filter(|it| it.0.id() == id).map(|it| it.1.clone());
            session.scope(None).filter_map(|it| it.listing(path_in(it.id()))).collect()
        }),
        Question::NewText(uri, reply) => {
            reply.with(|| session.find(&uri).and_then(|(project, path)| project.new_text(&path)));
        }
        Question::Reviewed(uri, reply) => reply.with(|| {
            let (project, path) = session.find(&uri)?;
            Some(project.reviewed(path, session.settings()))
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
        FileQuestion::NewLenses(reply) => reply.with(|| Some(view?.lenses(settings))),
        FileQuestion::Lenses(reply) => reply.with(|| Some(view?.in_buffer()?.lenses(settings))),
        FileQuestion::Hover(position, reply) => {
            reply.with(|| {
                view.filter(|_| settings.hover)?
                    .in_buffer()?
                    .hover(position, abilities.prefers_markdown)
            });
        }
    }
}
