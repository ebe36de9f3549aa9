//! The `treelens` binary.

use libmimalloc_sys::{mi_free, mi_malloc, mi_realloc, mi_zalloc};

/// Parsing is mostly small allocations, which mimalloc serves faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

extern "C" fn calloc(count: usize, size: usize) -> *mut std::ffi::c_void {
    // SAFETY: mimalloc takes any size, and answers an impossible one with null.
    unsafe { mi_zalloc(count.saturating_mul(size)) }
}

fn main() -> std::process::ExitCode {
    let allocator =
        tree_sitter::Allocator { malloc: mi_malloc, calloc, realloc: mi_realloc, free: mi_free };
    // SAFETY: the four functions are one allocator with malloc's contract, and neither another
    // thread nor any tree-sitter object exists yet.
    unsafe { tree_sitter::set_allocator(Some(allocator)) };
    treelens::cli::main()
}
