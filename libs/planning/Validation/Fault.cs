namespace Hhc.Planning;

/// <summary>One thing wrong with an input.</summary>
/// <param name="Path">Where, such as <c>patients[3].needs[0].window</c>; empty for the input as a whole.</param>
/// <param name="Message">The cause and, where one is known, the cure.</param>
public sealed record Fault(string Path, string Message)
{
    /// <summary>The path and the message.</summary>
    public override string ToString() => Path.Length == 0 ? Message : $"{Path}: {Message}";
}
