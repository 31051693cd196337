using Google.Protobuf;
using Google.Protobuf.Reflection;
using static Google.Protobuf.Reflection.FieldDescriptorProto.Types;
using FieldKind = Google.Protobuf.Reflection.FieldDescriptorProto.Types.Type;

namespace NoiseSynergy.Tests.Release;

public sealed class ProtoTests
{
    // Each change, by the name that its report must hold.
    private static readonly Dictionary<string, Action<Protos>> Breaking = new()
    {
        ["Ack.duplicate"] = protos => protos.Message("Ack").Field.Remove(protos.Field("Ack", "duplicate")),
        ["Ack.source"] = protos => protos.Field("Ack", "source").Name = "sender",
        ["Ack.sequence"] = protos => protos.Field("Ack", "sequence").Number = 9,
        ["Batch.ticks"] = protos => protos.Field("Batch", "ticks").Type = FieldKind.Int64,
        ["Batch.onsets"] = protos => protos.Field("Batch", "onsets").TypeName = ".noisesynergy.v1.Unit",
        ["Batch.warnings"] = protos => protos.Field("Batch", "warnings").Label = Label.Optional,
        ["Batch.new_units"] = protos => protos.Field("Batch", "new_units").JsonName = "new_units",
        ["Batch.watermark"] = protos =>
        {
            protos.Field("Batch", "watermark").ClearProto3Optional();
            protos.Field("Batch", "watermark").ClearOneofIndex();
            protos.Message("Batch").OneofDecl.Clear();
        },
        ["Precision.relative"] = protos => protos.Message("Precision").OneofDecl[0].Name = "unit",
        ["VERDICT_HOLDS"] = protos => protos.File("estimate").EnumType[0].Value[4].Number = 7,
        ["METHOD_CHAIN"] = protos => protos.File("experiment").EnumType[0].Value.RemoveAt(2),
        ["message noisesynergy.v1.Ack"] = protos =>
        {
            var ack = protos.Message("Ack");
            protos.File("events").MessageType.Remove(ack);
            protos.File("service").MessageType.Add(ack);
        },
        ["namespace NoiseSynergy.V1"] = protos => protos.File("events").Options.CsharpNamespace = "Other",
        ["ExperimentService.CreateExperiment"] = protos => protos.Service.Name = "Experiments",
        ["ExperimentService.AddNote"] = protos => protos.Service.Method.Remove(protos.Method("AddNote")),
        ["ExperimentService.Ingest("] = protos => protos.Method("Ingest").ClientStreaming = false,
        ["ExperimentService.Subscribe"] = protos => protos.Method("Subscribe").ServerStreaming = false,
        ["ExperimentService.GetDetails"] = protos => protos.Method("GetDetails").OutputType = ".noisesynergy.v1.Ack",
    };

    public static TheoryData<string> Broken => [.. Breaking.Keys];

    [Fact]
    public void The_protocol_keeps_all_that_was_released() =>
        ProtoSurface.Breaks(new Protos().Build(), [V1.ServiceReflection.Descriptor]).AssertNone();

    [Theory]
    [MemberData(nameof(Broken))]
    public void The_check_names_what_a_change_breaks(string broken)
    {
        var changed = new Protos();
        Breaking[broken](changed);

        var breaks = ProtoSurface.Breaks(new Protos().Build(), changed.Build());

        Assert.Contains(breaks, fact => fact.Contains(broken, StringComparison.Ordinal));
    }

    [Fact]
    public void The_check_allows_additions()
    {
        var grown = new Protos();
        grown
            .Message("Ack")
            .Field.Add(
                new FieldDescriptorProto
                {
                    Name = "more",
                    Number = 99,
                    Type = FieldKind.Bool,
                }
            );
        grown.File("events").MessageType.Add(new DescriptorProto { Name = "More" });
        grown.File("estimate").EnumType[0].Value.Add(new EnumValueDescriptorProto { Name = "MORE", Number = 99 });
        grown.Service.Method.Add(new MethodDescriptorProto(grown.Method("AddNote")) { Name = "AddMore" });

        ProtoSurface.Breaks(new Protos().Build(), grown.Build()).AssertNone();
    }

    /// <summary>A copy of the released proto files that can be edited.</summary>
    private sealed class Protos
    {
        private readonly FileDescriptorSet set = FileDescriptorSet.Parser.ParseFrom(
            System.IO.File.ReadAllBytes(Released.Fixture("protos.binpb"))
        );

        public ServiceDescriptorProto Service => File("service").Service.Single();

        public FileDescriptorProto File(string name) =>
            set.File.Single(file => file.Name == $"noisesynergy/v1/{name}.proto");

        public DescriptorProto Message(string name) =>
            set.File.SelectMany(file => file.MessageType).Single(message => message.Name == name);

        public FieldDescriptorProto Field(string message, string name) =>
            Message(message).Field.Single(field => field.Name == name);

        public MethodDescriptorProto Method(string name) => Service.Method.Single(method => method.Name == name);

        public IEnumerable<FileDescriptor> Build() =>
            FileDescriptor
                .BuildFromByteStrings(set.File.Select(file => file.ToByteString()))
                .Where(file => file.Package != "google.protobuf");
    }
}
