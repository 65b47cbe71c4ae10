namespace Hhc.Services.Intake.Dashboard.Frame;

/// <summary>Where browsers fetch the street map from. With no setting they fetch nothing from anywhere else.</summary>
internal sealed class StreetTiles
{
    private static readonly string[] Placeholders = ["{z}", "{x}", "{y}"];

    public StreetTiles(IConfiguration configuration)
    {
        Credit = Settings.Read(configuration, "HHC_TILES_CREDIT");
        Address = Settings.Read(configuration, "HHC_TILES");
        if (Address is null)
        {
            return;
        }

        if (!Uri.TryCreate(Address, UriKind.Absolute, out Uri? server) || server.Scheme is not ("http" or "https")
            || !Placeholders.All(Address.Contains))
        {
            throw new SettingException(
                "HHC_TILES must be an http:// or https:// address of one host, with {z}, {x} and {y} in its path.");
        }

        PolicySource = $" {server.Scheme}://{server.IdnHost}:{server.Port}";
    }

    public string? Address { get; }

    public string? Credit { get; }

    /// <summary>What to add to the content security policy's list of image sources.</summary>
    public string PolicySource { get; } = "";
}
