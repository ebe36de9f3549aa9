const std = @import("std");

/// Holds animals.
pub const Cage = struct {
    area: u32 = 10,
    animals: []Animal,

    fn show(self: Cage, prefix: u8) u32 {
        self.list();
        var total = count(self.animals, prefix);
        total += self.area;
        return total;
    }

    fn list(self: Cage) void {
        for (self.animals) |animal| {
            std.debug.print("{s} has {d} m²", .{ animal, self.area / self.animals.len });
        }
    }
};

test "an empty cage" {
    try expect(empty.show(1) == 0);
}
