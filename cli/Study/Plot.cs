using System.Xml.Linq;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Study;

/// <summary>A point, with half the height of its error bar.</summary>
internal sealed record Mark(double X, double Y, double Error = 0, string? Label = null);

internal sealed record Series(string Name, Mark[] Marks);

/// <summary>A small chart as a standalone SVG file. Series differ in shape as well as in colour.</summary>
internal sealed record Plot(string Title, string XTitle, string YTitle)
{
    private const double Left = 70;
    private const double Right = 690;
    private const double Top = 50;
    private const double Bottom = 380;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00"];

    private static readonly string[] Shapes =
    [
        "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-4-4h8v8h-8z", "m0-5l5 9h-10z", "m0-5l5 5l-5 5l-5-5z", "m0 5l5-9h-10z",
        "m-5-2h10v4h-10z",
    ];

    public required Series[] Series { get; init; }

    /// <summary>Names for x = 0, 1 and so on. With them the marks stand alone; without, lines join them.</summary>
    public string[]? Categories { get; init; }

    public string ToSvg()
    {
        Mark[] all = [.. Series.SelectMany(series => series.Marks)];
        double[] xs = Categories is null ? Ticks(all.Select(mark => mark.X)) : [-0.5, Categories.Length - 0.5];
        double[] ys = Ticks(all.SelectMany(mark => new[] { Math.Max(0, mark.Y - mark.Error), mark.Y + mark.Error }));
        double X(double value) => Math.Round(Left + ((value - xs[0]) / (xs[^1] - xs[0]) * (Right - Left)), 1);
        double Y(double value) =>
            Math.Round(Bottom - ((Math.Max(0, value) - ys[0]) / (ys[^1] - ys[0]) * (Bottom - Top)), 1);

        XElement root = Element(
            "svg", ("viewBox", "0 0 920 480"), ("font-family", "sans-serif"), ("font-size", 12), ("role", "img"));
        root.Add(
            new XElement(Svg + "title", Legible(Title)),
            Element("rect", ("width", "100%"), ("height", "100%"), ("fill", "white")),
            Text(Title, Left, 26, "start", ("font-size", 16)),
            Text(XTitle, (Left + Right) / 2, 468, "middle"),
            Text(YTitle, -(Top + Bottom) / 2, 18, "middle", ("transform", "rotate(-90)")),
            ys.Select(y => Path($"M{Left} {Y(y)}H{Right}", "#ddd")),
            ys.Select(y => Text($"{y:0.#####}", Left - 8, Y(y) + 4, "end")),
            Categories?.Select((name, x) =>
                Text(name, X(x), Bottom + 16, "end", ("transform", $"rotate(-45 {X(x)} {Bottom + 16})")))
                ?? xs.Select(x => Text($"{x:0.#####}", X(x), Bottom + 20, "middle")));
        foreach ((int index, Series series) in Series.Index())
        {
            (string colour, string shape) = (Colours[index % Colours.Length], Shapes[index % Shapes.Length]);
            double shift = Categories is null ? 0 : (index - ((Series.Length - 1) / 2.0)) * 0.6 / Series.Length;
            if (Categories is null && series.Marks.Length > 0)
            {
                root.Add(Path($"M{string.Join('L', series.Marks.Select(mark => $"{X(mark.X)} {Y(mark.Y)}"))}", colour));
            }

            List<(double X, double Y)> labelled = [];
            foreach (Mark mark in series.Marks)
            {
                (double x, double y) = (X(mark.X + shift), Y(mark.Y));
                root.Add(
                    Path($"M{x} {Y(mark.Y - mark.Error)}V{Y(mark.Y + mark.Error)}M{x} {y}{shape}", colour, colour));
                if (mark.Label is not null
                    && !labelled.Exists(at => Math.Abs(at.X - x) < 64 && Math.Abs(at.Y - y) < 13))
                {
                    root.Add(Text(mark.Label, x + 6, y - 8, "start"));
                    labelled.Add((x, y));
                }
            }

            double row = Top + 30 + (22 * index);
            root.Add(
                Path($"M{Right + 30} {row - 4}{shape}", colour, colour), Text(series.Name, Right + 42, row, "start"));
        }

        return $"{root}\n";
    }

    /// <summary>Round values at even steps that span the given ones.</summary>
    private static double[] Ticks(IEnumerable<double> values)
    {
        (double low, double high) = (values.DefaultIfEmpty().Min(), values.DefaultIfEmpty().Max());
        double rough = Math.Max(high - low, Math.Max(1e-3, high * 0.01)) / 6;
        double power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = power * (rough / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        double first = Math.Floor(low / step);
        int count = Math.Max(1, (int)(Math.Ceiling(high / step) - first)) + 1;
        return [.. Enumerable.Range(0, count).Select(tick => (first + tick) * step)];
    }

    private static string Legible(string text) => Wording.Printable(text).Replace('\uFFFE', '?').Replace('\uFFFF', '?');

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(each => new XAttribute(each.Name, each.Value)));

    private static XElement Path(string outline, string stroke, string fill = "none") =>
        Element("path", ("d", outline), ("stroke", stroke), ("fill", fill));

    private static XElement Text(string text, double x, double y, string anchor, params (string, object)[] more)
    {
        XElement element = Element("text", [("x", x), ("y", y), ("text-anchor", anchor), .. more]);
        element.Add(Legible(text));
        return element;
    }
}
