using System.Text.Json;
using System.Text.Json.Serialization;
using MassTransit.Serialization.JsonConverters;

namespace Hhc.Infra.Messaging;

/// <summary>
/// Mends two of MassTransit's habits. It indents, which makes a matrix up to six times as large, and it reads the keys
/// of a dictionary without regard to case, though ours are ids.
/// </summary>
internal static class EventJson
{
    /// <summary>The options belong to the process, so this may be given ones that it has mended before.</summary>
    public static JsonSerializerOptions Mend(JsonSerializerOptions options)
    {
        options.WriteIndented = false;
        for (int index = 0; index < options.Converters.Count; index++)
        {
            if (options.Converters[index] is SystemTextJsonConverterFactory usual)
            {
                options.Converters[index] = new ExactKeys(usual);
            }
        }

        return options;
    }

    /// <summary>Leaves MassTransit only the dictionaries of objects, which are its headers.</summary>
    private sealed class ExactKeys(JsonConverterFactory usual) : JsonConverterFactory
    {
        public override bool CanConvert(Type typeToConvert) => usual.CanConvert(typeToConvert)
            && !(typeToConvert.GenericTypeArguments is [var key, var value]
                && key == typeof(string) && value != typeof(object));

        public override JsonConverter? CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
            usual.CreateConverter(typeToConvert, options);
    }
}
