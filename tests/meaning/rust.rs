//! Rust's judge: the tree that `syn` reads, without brackets that only group.

use syn::visit_mut::{self, VisitMut};

use crate::judges::Reading;

pub fn read(text: &str) -> Reading {
    let mut file = syn::parse_file(text).ok()?;
    Ungroup.visit_file_mut(&mut file);
    // A list's commas say nothing that its items do not, and macros match whole operators.
    let is_layout = |line: &&str| *line == "Comma," || line.starts_with("spacing:");
    let tree = format!("{file:#?}");
    Some(tree.lines().map(str::trim).filter(|line| !is_layout(line)).collect())
}

struct Ungroup;

impl VisitMut for Ungroup {
    fn visit_expr_mut(&mut self, expression: &mut syn::Expr) {
        while let syn::Expr::Paren(group) = expression {
            *expression = (*group.expr).clone();
        }
        visit_mut::visit_expr_mut(self, expression);
    }

    /// A jump has no value, so a semicolon after it discards none.
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        use syn::Expr::{Break, Continue, Return};
        if let Some(syn::Stmt::Expr(Return(_) | Break(_) | Continue(_), semicolon)) =
            block.stmts.last_mut()
        {
            *semicolon = None;
        }
        visit_mut::visit_block_mut(self, block);
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        arm.comma = None;
        visit_mut::visit_arm_mut(self, arm);
    }
}
