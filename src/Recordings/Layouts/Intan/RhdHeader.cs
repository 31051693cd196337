namespace NoiseSynergy.Recordings.Layouts.Intan;

/// <summary>What the header of an Intan .rhd file says of the blocks of samples that may follow it.</summary>
/// <param name="Rate">In samples a second.</param>
/// <param name="Samples">In a block.</param>
/// <param name="BlockBytes">Its length. It starts with the samples' numbers.</param>
/// <param name="DigitalAt">Where a block has the digital inputs, or null if none was saved.</param>
internal sealed record RhdHeader(double Rate, int Samples, long BlockBytes, long? DigitalAt)
{
    public const uint Magic = 0xC6912702,
        StimulatorMagic = 0xD69127AC;

    /// <summary>Leaves the reader at the first block. Of an .rhs file, only the rate is read.</summary>
    public static RhdHeader Read(BinaryReader reader)
    {
        void Skip(long bytes) => reader.BaseStream.Position += bytes;
        void SkipTexts(int count)
        {
            for (; count > 0; count--)
            {
                Skip(reader.ReadUInt32() is var length and not uint.MaxValue ? length : 0);
            }
        }

        var (magic, major, minor, rate) = (
            reader.ReadUInt32(),
            reader.ReadInt16(),
            reader.ReadInt16(),
            reader.ReadSingle()
        );
        if (magic is not (Magic or StimulatorMagic) || rate is not (>= 1 and <= 1e7f))
        {
            throw new InvalidDataException("its header is not one of Intan's");
        }

        if (magic == StimulatorMagic)
        {
            return new(rate, 0, 0, null);
        }

        // The settings of the filters and of the impedance test, and the notes.
        Skip(36);
        SkipTexts(3);
        var sensors = major > 1 || minor >= 1 ? reader.ReadUInt16() : 0;
        Skip(major > 1 || minor >= 3 ? 2 : 0);
        SkipTexts(major > 1 ? 1 : 0);

        // Amplifiers, auxiliary inputs, supply voltages, analogue inputs, digital inputs and digital outputs.
        var saved = new long[6];
        for (var groups = reader.ReadInt16(); groups > 0; groups--)
        {
            SkipTexts(2);
            var (enabled, channels, _) = (reader.ReadInt16(), reader.ReadInt16(), reader.ReadInt16());
            for (; enabled != 0 && channels > 0; channels--)
            {
                SkipTexts(2);
                Skip(4);
                var kind = reader.ReadUInt16() is var known and < 6
                    ? known
                    : throw new InvalidDataException("a channel is of no known kind");
                saved[kind] += reader.ReadInt16() != 0 ? 1 : 0;
                Skip(20);
            }
        }

        var samples = major > 1 ? 128 : 60;
        var before = 4 * samples + 2 * (samples * (saved[0] + saved[3]) + samples / 4 * saved[1] + saved[2] + sensors);
        return new(
            rate,
            samples,
            before + 2 * samples * (Math.Min(1, saved[4]) + Math.Min(1, saved[5])),
            saved[4] > 0 ? before : null
        );
    }
}
