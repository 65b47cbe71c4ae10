using System.Globalization;

namespace Hhc.Planning.Visits;

internal static class Knob
{
    public static double Of(string name, double value) =>
        Environment.GetEnvironmentVariable("K_" + name) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : value;

    public static int Int(string name, int value) => (int)Of(name, value);
}
