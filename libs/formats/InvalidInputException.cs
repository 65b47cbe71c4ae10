using Hhc.Planning.Validation;

namespace Hhc.Formats;

/// <summary>One thing wrong with a file or a request's body.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="Column">Counted from 1, in characters.</param>
/// <param name="Path">The field, such as <c>patients[3].needs[0].window</c>; empty where there is none.</param>
/// <param name="Message">The cause and, where one is known, the cure.</param>
internal sealed record InputFault(int Line, int Column, string Path, string Message)
{
    /// <summary>The file's name, where several are read together.</summary>
    public string? File { get; init; }

    public override string ToString() =>
        $"{Line}:{Column}: {(Path.Length == 0 ? "" : Wording.Printable(Path) + ": ")}{Message}";
}

/// <summary>An input cannot be used. The faults are in the order of the file.</summary>
internal sealed class InvalidInputException(IReadOnlyList<InputFault> faults)
    : Exception(string.Join(Environment.NewLine, faults))
{
    public IReadOnlyList<InputFault> Faults { get; } = faults;
}
