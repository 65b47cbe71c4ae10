using System.Globalization;

namespace Hhc.Services.Intake.Load;

/// <summary>How much one replica of intake takes on, before it answers 429.</summary>
internal sealed class LoadLimits(IConfiguration configuration)
{
    /// <summary>Requests a second, for each key, and for each address that shows none.</summary>
    public int Rate { get; } = Read(configuration, "HHC_RATE_LIMIT", 1000);

    /// <summary>Failed sign-ins a minute, for each address.</summary>
    public int SignIns { get; } = Read(configuration, "HHC_SIGN_IN_LIMIT", 20);

    /// <summary>Requests in progress.</summary>
    public int Requests { get; } = Read(configuration, "HHC_MOST_REQUESTS", 1000);

    /// <summary>A district's revisions that no plan covers.</summary>
    public int Unplanned { get; } = Read(configuration, "HHC_MOST_UNPLANNED", 20_000);

    private static int Read(IConfiguration configuration, string name, int usual) =>
        Settings.Read(configuration, name) is not { } text ? usual
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && number is >= 1 and <= 100_000_000 ? number
        : throw new SettingException($"{name} must be a whole number from 1 to 100000000.");
}
