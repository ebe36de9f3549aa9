//! The `treelens` binary.

use std::ffi::c_void;

use libmimalloc_sys::{mi_free, mi_malloc, mi_realloc, mi_zalloc};

/// Parsing is mostly small allocations, which mimalloc serves faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// tree-sitter never checks for null, and counts on its allocator to end the process instead.
fn checked(memory: *mut c_void) -> *mut c_void {
    if memory.is_null() {
        eprintln!("treelens: out of memory; lower the setting limits.parse-size");
        std::process::abort();
    }
    memory
}

extern "C" fn malloc(size: usize) -> *mut c_void {
    // SAFETY: mimalloc takes any size, and answers only an impossible one with null.
    checked(unsafe { mi_malloc(size) })
}

extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    // SAFETY: as for `malloc`.
    checked(unsafe { mi_zalloc(count.saturating_mul(size)) })
}

unsafe extern "C" fn realloc(memory: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the caller passes null or what one of these functions gave it.
    checked(unsafe { mi_realloc(memory, size) })
}

fn main() -> std::process::ExitCode {
    let allocator = tree_sitter::Allocator { malloc, calloc, realloc, free: mi_free };
    // SAFETY: the four functions are one allocator with malloc's contract, and neither another
    // thread nor any tree-sitter object exists yet.
    unsafe { tree_sitter::set_allocator(Some(allocator)) };
    treelens::cli::main()
}
