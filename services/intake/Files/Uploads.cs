using Hhc.Exchange.Sheets.Files;
using Hhc.Services.Intake.Api;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Hhc.Services.Intake.Files;

/// <summary>The files of a request. They stay in memory: the framework's own reader would put them on disk.</summary>
internal static class Uploads
{
    private const int MostFiles = 4;

    /// <summary>The parts of a form, or else the body as one file.</summary>
    public static async Task<List<SheetFile>> FilesAsync(this HttpContext context)
    {
        ReadOnlyMemory<byte> body = await context.BodyAsync(SheetFile.MostBytes, isText: false);
        if (context.Request.GetTypedHeaders().ContentType is not { Boundary.Length: > 0 } form)
        {
            return [new SheetFile("body", body)];
        }

        List<SheetFile> files = [];
        try
        {
            var parts =
                new MultipartReader($"{HeaderUtilities.RemoveQuotes(form.Boundary)}", new MemoryStream(body.ToArray()));
            while (files.Count <= MostFiles && await parts.ReadNextSectionAsync() is { } part)
            {
                using var bytes = new MemoryStream();
                await part.Body.CopyToAsync(bytes);
                ContentDispositionHeaderValue? label = part.GetContentDispositionHeader();
                files.Add(new SheetFile(label?.FileName.Value ?? label?.Name.Value ?? "file", bytes.ToArray()));
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw new Refusal(400, "body", "Is not the multipart form that its Content-Type says.");
        }

        return files.Count is > 0 and <= MostFiles
            ? files
            : throw new Refusal(400, "body", $"Send 1 to {MostFiles} files.");
    }
}
