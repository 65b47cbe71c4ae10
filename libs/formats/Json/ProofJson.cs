using System.Text.Json;
using Hhc.Planning;

namespace Hhc.Formats.Json;

/// <summary>A plan's proof in JSON. Bounds are written in full: rounding could lift one above the optimum.</summary>
internal static class ProofJson
{
    public static Proof Read(JsonField field) => field.OpenObject(fields => new Proof
    {
        Status = fields.Required("status").Text(),
        Bound = fields.Optional("bound")?.Number(),
        Gap = fields.Optional("gap")?.Number(),
        Stages = fields.Optional("stages")?.List(ReadStage) ?? [],
    });

    public static void Write(Utf8JsonWriter writer, Proof proof)
    {
        writer.WriteStartObject();
        writer.WriteString("status", proof.Status);
        writer.WriteOptional("bound", proof.Bound);
        writer.WriteOptional("gap", proof.Gap);
        writer.WriteRows("stages", proof.Stages, WriteStage);
        writer.WriteEndObject();
    }

    private static StageProof ReadStage(JsonField field) => field.OpenObject(fields => new StageProof(
        fields.Required("stage").Text(),
        fields.Required("status").Text(),
        fields.Optional("objective")?.Number(),
        fields.Optional("bound")?.Number()));

    private static void WriteStage(Utf8JsonWriter writer, StageProof stage)
    {
        writer.WriteStartObject();
        writer.WriteString("stage", stage.Stage);
        writer.WriteString("status", stage.Status);
        writer.WriteOptional("objective", stage.Objective);
        writer.WriteOptional("bound", stage.Bound);
        writer.WriteEndObject();
    }
}
