using System.Text;
using System.Text.Json;
using Hhc.Formats.Json;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Dashboard.Frame;
using ZXing.QrCode.Internal;

namespace Hhc.Services.Intake.Dashboard.Carers;

/// <summary>The carer's page, which holds no data and so is open to anyone, and the QR code that leads to it.</summary>
internal static class CarerRoutes
{
    public const string Path = "/carer";

    private const int LongestLink = 500;

    public static string[] Sheets { get; } = ["shared.css", "forms.css", "frame.css", "carer.css"];

    public static void MapCarers(this IEndpointRouteBuilder routes)
    {
        routes.MapGet(Path, (HttpContext http) => new Screen(http, null).SendBareAsync<CarerPage>());
        routes.MapGet($"{Path}-worker.js", Worker);
        routes.MapPost("/qr", (Delegate)DrawAsync);
    }

    /// <summary>The list of files is part of the script, so that a new release makes phones fetch them again.</summary>
    private static IResult Worker(HttpResponse response)
    {
        string[] files =
            [Path, .. Sheets.Concat(AssetFiles.CarerScripts).Append("icon.svg").Select(AssetFiles.AddressOf)];
        response.Headers.CacheControl = "no-cache";
        return Results.Text(
            $"const FILES = {JsonSerializer.Serialize(files)};\n{AssetFiles.TextOf("worker.js")}",
            "text/javascript",
            Encoding.UTF8);
    }

    /// <summary>The link holds a key, so it comes in a body. The answer is the code's size and its SVG path.</summary>
    private static async Task<IResult> DrawAsync(HttpContext http)
    {
        if (KeyCheck.CallerOf(http) is not { ManagesKeys: true })
        {
            throw new Refusal(401, "Authorization", "Only someone who may make keys can draw their codes.");
        }

        string link = await http.OptionsAsync(fields => fields.Required("link").Text());
        ByteMatrix code = link.Length is > 0 and <= LongestLink
            ? ZXing.QrCode.Internal.Encoder.encode(link, ErrorCorrectionLevel.M).Matrix
            : throw new Refusal(400, "link", $"Must have 1 to {LongestLink} characters.");
        IEnumerable<string> squares =
            from y in Enumerable.Range(0, code.Height)
            from x in Enumerable.Range(0, code.Width)
            where code[x, y] == 1
            select FormattableString.Invariant($"M{x} {y}h1v1h-1z");
        http.Response.Headers.CacheControl = "no-store";
        return Results.Json(new { Size = code.Width, Path = string.Concat(squares) });
    }
}
