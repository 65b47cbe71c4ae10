namespace Hhc.Exchange.Sheets.Values;

/// <summary>A cell's value, or why it has none. Either converts to it.</summary>
internal readonly record struct Reading<T>(T Value, string? Fault)
{
    public static implicit operator Reading<T>(T value) => new(value, null);

    public static implicit operator Reading<T>(string fault) => new(default!, fault);
}
