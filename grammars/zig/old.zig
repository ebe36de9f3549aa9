const std = @import("std");

/// Holds animals.
pub const Cage = struct {
    size: u32 = 10,
    animals: []Animal,

    fn describe(self: Cage, prefix: u8) u32 {
        for (self.animals) |animal| {
            std.debug.print("{s} has {d} m²", .{ animal, self.size / self.animals.len });
        }
        var total = count(self.animals, prefix);
        total += self.size;
        return total;
    }
};

test "an empty cage" {
    try expect(empty.describe(1) == 0);
}
