using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Model;

public sealed class BatchColumnTests
{
    [Fact]
    public void The_range_of_ticks_is_the_plain_least_and_greatest_at_every_length()
    {
        var random = new Random(1);
        for (var length = 0; length < 40; length++)
        {
            long[] ticks = [.. Enumerable.Range(0, length).Select(_ => random.NextInt64(long.MinValue, long.MaxValue))];

            Assert.Equal(
                (ticks.Append(long.MaxValue).Min(), ticks.Append(long.MinValue).Max()),
                Column.Create<long>(ticks).Range()
            );
        }
    }

    [Fact]
    public void Small_and_large_unit_numbers_get_indices_as_they_come_and_leave_the_earlier_table_alone()
    {
        var (empty, indices) = (new UnitTable(), new ushort[8]);

        var table = empty.Resolve([300, uint.MaxValue, 0, 16_383, 16_384, 300, uint.MaxValue, 0], indices);

        Assert.Equal([0, 1, 2, 3, 4, 0, 1, 2], indices);
        Assert.Equal(
            (5, false, false),
            (table.Units.Count, table.Numbers.TryGet(1, out _), empty.Numbers.TryGet(300, out _))
        );
    }
}
