using System.CommandLine;
using System.Globalization;
using Hhc.Planning.Ahead;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Ahead;

/// <summary>The option that says how many more patients there will be.</summary>
internal static class GrowthFlag
{
    /// <summary>A bare 10 could be a tenth or ten times, so it is refused.</summary>
    public static Option<double?> Make(string description) => new("--growth")
    {
        HelpName = "SHARE",
        Description = description,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            (double scale, double most) = text.EndsWith('%') ? (100, 100 * Newcomers.MostGrowth) : (1, 1);
            if (double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && value >= 0 && value <= most)
            {
                return value / scale;
            }

            result.AddError("--growth takes a share from 0 to 1, such as 0.1, or a percentage up to "
                + $"{100 * Newcomers.MostGrowth}%, such as 10%, not {Wording.Quote(text)}.");
            return null;
        },
    };
}
