namespace Hhc.Exchange;

/// <summary>What was read.</summary>
/// <typeparam name="T">A problem, a plan or completed tours.</typeparam>
public sealed class ImportResult<T>
{
    internal ImportResult(T value, IReadOnlyList<string> warnings) => (Value, Warnings) = (value, warnings);

    /// <summary>The thing itself.</summary>
    public T Value { get; }

    /// <summary>What was passed over or assumed. It may quote the files, so show it and do not log it.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>Some file cannot be read, or could be misread.</summary>
public sealed class ImportException : Exception
{
    internal ImportException(IReadOnlyList<string> faults)
        : base(string.Join(Environment.NewLine, faults)) => Faults = faults;

    /// <summary>Everything found, each with its file, its place and its cause.</summary>
    public IReadOnlyList<string> Faults { get; }
}
