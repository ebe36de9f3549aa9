//! Prints the kinds of node and the tokens that Zig's own parser reads in each file.

const std = @import("std");

pub fn main() !void {
    const memory = std.heap.page_allocator;
    var buffer: [4096]u8 = undefined;
    var stream = std.fs.File.stdout().writerStreaming(&buffer);
    const out = &stream.interface;
    for ((try std.process.argsAlloc(memory))[1..]) |path| {
        const text = try std.fs.cwd().readFileAllocOptions(memory, path, 1 << 20, null, .of(u8), 0);
        const tree = try std.zig.Ast.parse(memory, text, .zig);
        if (tree.errors.len > 0) try out.writeAll("invalid") else try describe(tree, out);
        try out.writeAll("\n");
    }
    try out.flush();
}

fn describe(tree: std.zig.Ast, out: *std.Io.Writer) !void {
    for (tree.nodes.items(.tag)) |tag| {
        var name: []const u8 = @tagName(tag);
        for ([_][]const u8{ "_comma", "_trailing" }) |suffix| {
            if (std.mem.endsWith(u8, name, suffix)) name.len -= suffix.len;
        }
        try out.print("{s} ", .{name});
    }
    const tags = tree.tokens.items(.tag);
    for (tags, 0..) |tag, index| {
        const ends_list = tag == .comma and (tags[index + 1] == .r_paren or tags[index + 1] == .r_brace);
        if (ends_list or tag == .doc_comment) continue;
        try out.print("{x} ", .{tree.tokenSlice(@intCast(index))});
    }
}
