using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>To and from the messages of events.proto.</summary>
internal static class EventMessages
{
    public static Batch FromMessage(this V1.Batch message) =>
        new()
        {
            Source = message.Source,
            Sequence = message.Sequence,
            ClockRun = message.ClockRun,
            NewUnits = [.. message.NewUnits.Select(FromMessage)],
            Units = Column.Borrow<uint>(message.Units.Count, units => message.Units.CopyTo(units, 0)),
            Ticks = Column.Borrow<long>(message.Ticks.Count, ticks => message.Ticks.CopyTo(ticks, 0)),
            Onsets = [.. message.Onsets.Select(FromMessage)],
            Aborted = [.. message.Aborted.Select(FromMessage)],
            Watermark = message.HasWatermark ? message.Watermark : null,
            Warnings = [.. message.Warnings],
        };

    public static V1.Batch ToMessage(this Batch batch, string experiment)
    {
        var message = new V1.Batch
        {
            Experiment = experiment,
            Source = batch.Source,
            Sequence = batch.Sequence,
            ClockRun = batch.ClockRun,
            NewUnits = { batch.NewUnits.Select(ToMessage) },
            Units = { batch.Units },
            Ticks = { batch.Ticks },
            Onsets = { batch.Onsets.Select(ToMessage) },
            Aborted = { batch.Aborted.Select(ToMessage) },
            Warnings = { batch.Warnings },
        };
        if (batch.Watermark is { } tick)
        {
            message.Watermark = tick;
        }

        return message;
    }

    public static UnitDeclaration FromMessage(this V1.Unit message) =>
        new(message.Number, message.Name, message.Position is { } position ? new(position.X, position.Y) : null);

    public static V1.Unit ToMessage(this UnitDeclaration unit) =>
        new()
        {
            Number = unit.Number,
            Name = unit.Name,
            Position = unit.Position is { } position ? new() { X = position.X, Y = position.Y } : null,
        };

    public static V1.Ack ToMessage(this Ack ack) =>
        new()
        {
            Source = ack.Source,
            Sequence = ack.Sequence,
            Duplicate = ack.Duplicate,
        };

    private static Onset FromMessage(V1.Onset message) => new(message.Tick, message.Stimulus);

    private static V1.Onset ToMessage(Onset onset) => new() { Tick = onset.Tick, Stimulus = onset.Stimulus };
}
