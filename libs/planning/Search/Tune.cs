namespace Hhc.Planning.Search;

internal static class Tune
{
    public static double P(string name, double value) =>
        Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;
}
