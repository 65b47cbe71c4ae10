using System.Globalization;
using System.Text;
using Hhc.Formats.Json;
using Hhc.Formats.Text;
using Hhc.Planning.Validation;
using Microsoft.AspNetCore.Http.Features;

namespace Hhc.Services.Intake.Api;

/// <summary>The answer to a write, once it is durable.</summary>
/// <param name="Revision">Counts the district's changes.</param>
internal sealed record Accepted(long Revision);

/// <summary>Reads the parts of a request, and makes the usual answers.</summary>
internal static class Requests
{
    /// <summary>For a district or a history.</summary>
    public const int LargeBody = 64 << 20;

    /// <summary>For everything else.</summary>
    public const int SmallBody = 1 << 20;

    public static IResult Accept(long revision) => Json(new Accepted(revision), StatusCodes.Status202Accepted);

    public static IResult Json<T>(T value, int status = StatusCodes.Status200OK) =>
        Results.Json(value, Payload.Options, statusCode: status);

    /// <summary>The body, whatever its stated type: curl calls JSON a form unless it is told otherwise.</summary>
    public static async Task<ReadOnlyMemory<byte>> BodyAsync(
        this HttpContext context, int limit = SmallBody, bool isText = true)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;
        if (context.Request.Headers.ContentEncoding is [not (null or "" or "identity"), ..])
        {
            throw new Refusal(415, "Content-Encoding", "Send the body uncompressed.");
        }

        using var body = new MemoryStream((int)Math.Min(context.Request.ContentLength ?? 0, SmallBody));
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        ReadOnlyMemory<byte> bytes = body.GetBuffer().AsMemory(0, (int)body.Length);
        return isText && context.StatedEncoding() is { } page ? CodePages.ToUnicode(bytes, page, warn: null) : bytes;
    }

    /// <summary>The code page that the address or the body's type names; null for none, or for Unicode.</summary>
    public static Encoding? StatedEncoding(this HttpContext context) =>
        (context.Request.Query["encoding"].FirstOrDefault()
            ?? context.Request.GetTypedHeaders().ContentType?.Charset.Value?.Trim('"')) is { Length: > 0 } name
        && !name.StartsWith("utf", StringComparison.OrdinalIgnoreCase)
            ? CodePages.Find(name) ?? throw new Refusal(400, "encoding", CodePages.Unknown(name))
            : null;

    /// <summary>Reads an object of options, all of which may be left out, as may the body.</summary>
    public static async Task<T> OptionsAsync<T>(this HttpContext context, Func<JsonFields, T> read)
    {
        ReadOnlyMemory<byte> body = await context.BodyAsync();
        return JsonInput.Read(body.IsEmpty ? "{}"u8.ToArray() : body, root => root.Object(read));
    }

    /// <summary>A body may repeat what its address says, as that of a GET does, but not contradict it.</summary>
    public static void AsInAddress(this JsonFields fields, string key, string known)
    {
        if (fields.Optional(key) is { } stated && stated.Text() != known)
        {
            stated.Fail($"Must be {Wording.Quote(known)}, as in the address, or be left out.");
        }
    }

    /// <summary>Passes over what a GET adds to a thing and no PUT can set, so that its body can be sent back.</summary>
    public static void Ignore(this JsonFields fields, params string[] keys) =>
        Array.ForEach(keys, key => fields.Optional(key));

    /// <summary>
    /// A person's id. Routing leaves an encoded slash encoded, so such an id is read from the raw address.
    /// </summary>
    public static string PersonId(this HttpContext context, string routed)
    {
        const int idSegment = 5;
        string[] raw = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].Split('/');
        return routed.Contains("%2F", StringComparison.OrdinalIgnoreCase) && raw.Length > idSegment
            ? Uri.UnescapeDataString(raw[idSegment])
            : routed;
    }

    /// <summary>A number from the address; null where it is not given.</summary>
    public static double? Number(string name, string? text, double least, double most) =>
        text is null ? null
        : double.TryParse(text, CultureInfo.InvariantCulture, out double number) && !text.Contains(',')
            && number >= least && number <= most ? number
        : throw new Refusal(400, name, $"Must be a number from {Range(least, most)}, but is {Wording.Quote(text)}.");

    public static long? Whole(string name, string? text, long least = 0, long most = 999_999_999_998) =>
        text is null ? null
        : long.TryParse(text, CultureInfo.InvariantCulture, out long number) && number >= least
        && number <= most ? number
        : throw new Refusal(
            400, name, $"Must be a whole number from {Range(least, most)}, but is {Wording.Quote(text)}.");

    /// <summary>A number from the body, with a fault where it is out of range.</summary>
    public static T Within<T>(this JsonField field, T value, T least, T most)
        where T : System.Numerics.INumber<T>
    {
        if (value < least || value > most)
        {
            field.Fail($"Must be from {Range(double.CreateChecked(least), double.CreateChecked(most))}.");
        }

        return value;
    }

    private static string Range(double least, double most) => $"{Wording.Number(least)} to {Wording.Number(most)}";
}
