namespace Emulator.Experiments.Output;

/// <param name="Error">Half the length of its error bar.</param>
internal sealed record ChartPoint(double X, double Y, double Error = 0);

internal sealed record ChartSeries(string Name, IReadOnlyList<ChartPoint> Points);

/// <param name="Series">Bars of one series share a colour.</param>
internal sealed record ChartBar(string Label, double Value, double Error = 0, int Series = 0);

internal sealed record LabelledPoint(string Label, double X, double Y, int Series = 0);

/// <summary>Charts as SVG text, for a file or for inlining in a page. Values that are not finite are left out.</summary>
internal static class Charts
{
    private const double Left = 76;
    private const double Right = 596;
    private const double Top = 44;
    private const double Bottom = 364;
    private const double Height = 416;
    private const double LineHeight = 14;
    private const double BarPitch = 24;

    public static string Lines(string title, string xLabel, string yLabel, IReadOnlyList<ChartSeries> series)
    {
        var drawn = series.Select(one => one.Points.Where(p => double.IsFinite(p.X + p.Y)).OrderBy(p => p.X).ToList()).ToList();
        var all = drawn.SelectMany(points => points).ToList();
        var x = Axis.Covering(all.Select(p => p.X));

        // The interval of a quantity that is never negative may reach below zero; the axis does not follow it there.
        var floor = all.All(p => p.Y >= 0) ? 0 : double.NegativeInfinity;
        var y = Axis.Covering(all.SelectMany(p => new[] { Math.Max(floor, p.Y - p.Error), p.Y, p.Y + p.Error }));
        var canvas = new SvgCanvas(
            title,
            Math.Max(Widest([title]) * 1.25, Right + 52 + Widest(series.Select(one => one.Name))),
            Math.Max(Height, Top + (20 * (series.Count + 1)))
        );
        Frame(canvas, x, y, xLabel, yLabel);
        foreach (var (i, points) in drawn.Index())
        {
            canvas.Curve(points.Select(p => (x.Place(p.X, Left, Right), y.Place(p.Y, Bottom, Top))), i);
            foreach (var point in points)
            {
                var across = x.Place(point.X, Left, Right);
                if (point.Error > 0 && double.IsFinite(point.Error))
                {
                    var low = y.Place(Math.Max(floor, point.Y - point.Error), Bottom, Top);
                    var high = y.Place(point.Y + point.Error, Bottom, Top);
                    canvas.Line(across, low, across, high, SvgCanvas.Colour(i));
                    canvas.Line(across - 3, low, across + 3, low, SvgCanvas.Colour(i));
                    canvas.Line(across - 3, high, across + 3, high, SvgCanvas.Colour(i));
                }

                canvas.Mark(
                    across,
                    y.Place(point.Y, Bottom, Top),
                    i,
                    $"{series[i].Name}: {Number(point.Y)} at {Number(point.X)}"
                );
            }

            canvas.Mark(Right + 26, Top + 8 + (20 * i), i, series[i].Name);
            canvas.Text(Right + 38, Top + 12 + (20 * i), series[i].Name);
        }

        return canvas.ToString();
    }

    /// <summary>Horizontal bars from zero, in the order given.</summary>
    public static string Bars(string title, string valueLabel, IReadOnlyList<ChartBar> bars)
    {
        var drawn = bars.Where(bar => double.IsFinite(bar.Value)).ToList();
        var x = Axis.Covering(drawn.SelectMany(bar => new[] { bar.Value, bar.Value + bar.Error }).Append(0));
        var left = 28 + Widest(drawn.Select(bar => bar.Label));
        var (right, bottom) = (left + Right - Left, Top + (BarPitch * drawn.Count));
        var canvas = new SvgCanvas(title, Math.Max(Widest([title]) * 1.25, right + 90), bottom + Height - Bottom);
        Across(canvas, x, left, right, bottom, valueLabel);
        foreach (var (i, bar) in drawn.Index())
        {
            var middle = Top + (BarPitch * (i + 0.5));
            var (zero, end) = (x.Place(0, left, right), x.Place(bar.Value, left, right));
            var reach = bar.Error > 0 && double.IsFinite(bar.Error) ? x.Place(bar.Value + bar.Error, left, right) - end : 0;
            canvas.Box(Math.Min(zero, end), middle - 8, Math.Abs(end - zero), 16, bar.Series);
            canvas.Line(Math.Max(left, end - reach), middle, end + reach, middle, SvgCanvas.Ink);
            canvas.Text(left - 8, middle + 4, bar.Label, "end");
            canvas.Text(Math.Max(zero, end + reach) + 6, middle + 4, Number(bar.Value));
        }

        return canvas.ToString();
    }

    /// <summary>Points with their names beside them. A name that would cover another moves aside, on a leader line.</summary>
    public static string Scatter(string title, string xLabel, string yLabel, IReadOnlyList<LabelledPoint> points)
    {
        var drawn = points.Where(p => double.IsFinite(p.X + p.Y)).OrderBy(p => p.Y).ToList();
        var (x, y) = (Axis.Covering(drawn.Select(p => p.X).Append(0)), Axis.Covering(drawn.Select(p => p.Y).Append(0)));
        var canvas = new SvgCanvas(
            title,
            Math.Max(Widest([title]) * 1.25, Right + 28 + Widest(drawn.Select(p => p.Label))),
            Height
        );
        Frame(canvas, x, y, xLabel, yLabel);
        List<(double From, double To, double Y)> taken = [];
        foreach (var point in drawn)
        {
            var (across, up) = (x.Place(point.X, Left, Right), y.Place(point.Y, Bottom, Top));
            var (from, to) = (across + 12, across + 12 + Widest([point.Label]));
            var line = Enumerable
                .Range(0, 60)
                .Select(i => up + (LineHeight * (i % 2 == 0 ? i / 2 : -(i + 1) / 2)))
                .FirstOrDefault(
                    at =>
                        at is >= Top - 4 and <= Bottom
                        && !taken.Any(box => box.From < to && from < box.To && Math.Abs(box.Y - at) < LineHeight - 1),
                    up
                );
            taken.Add((from, to, line));
            canvas.Line(across, up, from - 2, line, "#999");
            canvas.Mark(across, up, point.Series, $"{point.Label}: {Number(point.Y)} at {Number(point.X)}");
            canvas.Text(from, line + 4, point.Label);
        }

        return canvas.ToString();
    }

    private static void Frame(SvgCanvas canvas, Axis x, Axis y, string xLabel, string yLabel)
    {
        foreach (var tick in y.Ticks)
        {
            var up = y.Place(tick, Bottom, Top);
            canvas.Line(Left, up, Right, up, SvgCanvas.Grid);
            canvas.Text(Left - 8, up + 4, y.Label(tick), "end");
        }

        Across(canvas, x, Left, Right, Bottom, xLabel);
        canvas.Text(-(Top + Bottom) / 2, 18, yLabel, "middle").SetAttributeValue("transform", "rotate(-90)");
    }

    private static void Across(SvgCanvas canvas, Axis x, double left, double right, double bottom, string label)
    {
        foreach (var tick in x.Ticks)
        {
            var across = x.Place(tick, left, right);
            canvas.Line(across, Top, across, bottom, SvgCanvas.Grid);
            canvas.Text(across, bottom + 18, x.Label(tick), "middle");
        }

        canvas.Line(left, bottom, right, bottom, SvgCanvas.Ink);
        canvas.Text((left + right) / 2, bottom + 40, label, "middle");
    }

    private static double Widest(IEnumerable<string> texts) =>
        SvgCanvas.CharacterWidth * texts.Select(text => text.Length).DefaultIfEmpty().Max();

    private static string Number(double value) => Math.Abs(value) >= 100 ? $"{value:#,0}" : $"{value:0.###}";
}
