using System.Text;
using System.Text.Json;
using Hhc.Formats.Json;

namespace Hhc.Services.Intake.Dashboard.Forms;

/// <summary>What a form starts from, as the API writes it. The script lays the changed fields over this.</summary>
internal static class FormJson
{
    public static string Of(Patient patient) => Text(writer => PatientJson.Write(writer, patient));

    public static string Of(Operator op) => Text(writer => OperatorJson.Write(writer, op));

    public static string Of(Location location) => Text(writer => LocationJson.Write(writer, location));

    private static string Text(Action<Utf8JsonWriter> write) =>
        Encoding.UTF8.GetString(JsonOutput.ToBytes(write, indented: false));
}
