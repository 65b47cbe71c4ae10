using System.Net;
using System.Net.Sockets;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>
/// Says where a webhook may point: to public addresses over TLS, and to the networks of the setting. Otherwise intake
/// could be made to call whatever stands behind its firewall.
/// </summary>
internal sealed class AddressGuard(IConfiguration configuration)
{
    public const string Setting = "HHC_WEBHOOK_NETWORKS";

    private static readonly IPNetwork GlobalV6 = IPNetwork.Parse("2000::/3");
    private static readonly IPNetwork TranslatedV4 = IPNetwork.Parse("64:ff9b::/96");

    /// <summary>Private, shared, local, multicast and reserved ranges, tunnels, and Azure's host service.</summary>
    private static readonly IPNetwork[] Special =
    [
        .. new[]
        {
            "0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "168.63.129.16/32", "169.254.0.0/16",
            "172.16.0.0/12", "192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "192.168.0.0/16", "198.18.0.0/15",
            "198.51.100.0/24", "203.0.113.0/24", "224.0.0.0/3", "2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20",
        }.Select(range => IPNetwork.Parse(range)),
    ];

    private readonly IPNetwork[] allowed =
    [
        .. (Settings.Read(configuration, Setting) ?? "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
            .Select(text => IPNetwork.TryParse(text, out IPNetwork network) ? network : throw new SettingException(
                $"{Setting} must list networks such as 10.1.0.0/16,127.0.0.1/32,::1/128.")),
    ];

    /// <summary>The addresses of a host, which may be one itself.</summary>
    /// <exception cref="SocketException">The name is not known.</exception>
    public static async Task<IPAddress[]> ResolveAsync(Uri url, CancellationToken cancel) =>
        IPAddress.TryParse(url.IdnHost, out IPAddress? address)
            ? [address]
            : await Dns.GetHostAddressesAsync(url.IdnHost, cancel);

    /// <summary>Why none of a host's addresses may be called, as a sentence; null where one may.</summary>
    public string? Obstacle(string scheme, IReadOnlyList<IPAddress> addresses) =>
        addresses.Any(address => Allows(scheme, address)) ? null
        : addresses.Any(IsPublic) ? $"Must begin with https://, unless the host is in {Setting}."
        : $"The host is in a private or reserved range. To allow that range, list it in {Setting}.";

    public bool Allows(string scheme, IPAddress address) =>
        Array.Exists(allowed, network => network.Contains(Unwrapped(address)))
        || (scheme == Uri.UriSchemeHttps && IsPublic(address));

    private static bool IsPublic(IPAddress address)
    {
        address = Unwrapped(address);
        return (address.AddressFamily == AddressFamily.InterNetwork || GlobalV6.Contains(address))
            && !Array.Exists(Special, network => network.Contains(address));
    }

    /// <summary>An IPv6 address that stands for an IPv4 one is judged as that.</summary>
    private static IPAddress Unwrapped(IPAddress address) =>
        address.IsIPv4MappedToIPv6 || TranslatedV4.Contains(address)
            ? new IPAddress(address.GetAddressBytes().AsSpan(12))
            : address;
}
