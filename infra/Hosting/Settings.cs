namespace Hhc.Infra.Hosting;

/// <summary>A setting cannot be used. The message names it, and never repeats a secret.</summary>
internal sealed class SettingException(string message) : Exception(message);

/// <summary>The settings that all services share, checked once at the start.</summary>
internal sealed class Settings
{
    public Settings(IConfiguration configuration)
    {
        Store = Read(configuration, "HHC_STORE") ?? "hhc-data";
        if (Store.Contains("://", StringComparison.Ordinal) && !IsMongo(Store))
        {
            throw new SettingException("HHC_STORE must be a folder, or begin with mongodb:// or mongodb+srv://.");
        }

        Bus = Address(configuration, "HHC_BUS", "amqp", "amqps");
        EstimatorUrl = Address(configuration, "HHC_ESTIMATOR_URL", "http", "https");
        EstimatorKey = Read(configuration, Hosting.EstimatorKey.Setting);
        if (EstimatorKey?.Any(letter => letter is < ' ' or > '~') == true)
        {
            throw new SettingException($"{Hosting.EstimatorKey.Setting} must be printable ASCII: it goes in a header.");
        }

        Tls = new Tls(configuration);
    }

    /// <summary>A folder or a MongoDB address.</summary>
    public string Store { get; }

    /// <summary>The broker; null for the transport within the process.</summary>
    public Uri? Bus { get; }

    /// <summary>Null where it is not set; see <see cref="EstimatorAddress"/>.</summary>
    public Uri? EstimatorUrl { get; }

    /// <summary>Null where it is not set; see <see cref="Hosting.EstimatorKey"/>.</summary>
    public string? EstimatorKey { get; }

    public Tls Tls { get; }

    public static bool IsMongo(string store) =>
        store.StartsWith("mongodb://", StringComparison.Ordinal)
        || store.StartsWith("mongodb+srv://", StringComparison.Ordinal);

    /// <summary>An empty setting counts as none, since Compose passes those that are not set as empty.</summary>
    public static string? Read(IConfiguration configuration, string name) =>
        configuration[name]?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>One of some words, in lower case; null where it is not set.</summary>
    public static string? Choice(IConfiguration configuration, string name, params string[] words) =>
        Read(configuration, name)?.ToLowerInvariant() is var word && (word is null || words.Contains(word))
            ? word
            : throw new SettingException($"{name} must be {string.Join(" or ", words)}.");

    public static Uri? Address(IConfiguration configuration, string name, string plain, string secure)
    {
        if (Read(configuration, name) is not { } text)
        {
            return null;
        }

        return Uri.TryCreate(text, UriKind.Absolute, out Uri? address)
            && (address.Scheme == plain || address.Scheme == secure) && address.Host.Length > 0
            ? address
            : throw new SettingException($"{name} must be an address that begins with {plain}:// or {secure}://.");
    }
}
