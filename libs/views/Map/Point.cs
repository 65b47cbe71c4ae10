namespace Hhc.Views.Map;

/// <summary>A point of a drawing; Y grows downward.</summary>
internal readonly record struct Point(double X, double Y)
{
    public override string ToString() => FormattableString.Invariant($"{(long)Math.Round(X)} {(long)Math.Round(Y)}");
}

/// <summary>An upright rectangle of a drawing.</summary>
internal readonly record struct Bounds(double Left, double Top, double Right, double Bottom)
{
    public double Span => Math.Max(Right - Left, Bottom - Top);

    /// <summary>The least rectangle around some points; a mere point at the origin around none.</summary>
    public static Bounds Around(IEnumerable<Point> points) => points
        .Select(point => new Bounds(point.X, point.Y, point.X, point.Y))
        .DefaultIfEmpty()
        .Aggregate((a, b) => new Bounds(
            Math.Min(a.Left, b.Left), Math.Min(a.Top, b.Top),
            Math.Max(a.Right, b.Right), Math.Max(a.Bottom, b.Bottom)));

    public Bounds Widened(double by) => new(Left - by, Top - by, Right + by, Bottom + by);

    public Bounds AtLeast(double span) => Widened(Math.Max(0, span - Span) / 2);

    public bool Contains(Point point) => point.X >= Left && point.X <= Right && point.Y >= Top && point.Y <= Bottom;

    /// <summary>As an SVG view box.</summary>
    public override string ToString() => $"{new Point(Left, Top)} {new Point(Right - Left, Bottom - Top)}";
}
