namespace Hhc.Cli.Files;

/// <summary>The file system's complaints in a user's words.</summary>
internal static class FileTrouble
{
    /// <summary>Null where the error is not about a file.</summary>
    public static string? Explain(Exception error, string path) => error switch
    {
        ArgumentException when path.Length == 0 => "the name is empty.",
        FileNotFoundException when path.StartsWith("--", StringComparison.Ordinal) =>
            "there is no such file or option.",
        FileNotFoundException => "there is no such file.",
        DirectoryNotFoundException => "there is no such folder.",
        UnauthorizedAccessException when Directory.Exists(path) => "it is a folder.",
        UnauthorizedAccessException => "permission is denied.",
        PathTooLongException => "the name is too long.",
        IOException => error.Message,
        _ => null,
    };
}
