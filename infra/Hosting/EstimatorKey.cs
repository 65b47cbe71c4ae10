using System.Security.Cryptography;
using System.Text;

namespace Hhc.Infra.Hosting;

/// <summary>
/// The credential of the estimator's gRPC. Unless it is set, it is random within one process, and among several it is
/// derived from the broker's password: whoever has that can read the same locations from the events.
/// </summary>
internal sealed class EstimatorKey
{
    public const string Setting = "HHC_ESTIMATOR_KEY";

    /// <summary>Many, so that a key seen on the wire is a slow way to guess the password.</summary>
    private const int Rounds = 100_000;

    private readonly byte[] digest;

    public EstimatorKey(Settings settings)
    {
        Header = $"Bearer {settings.EstimatorKey ?? Default(settings)}";
        digest = Digest(Header);
    }

    /// <summary>The value of a call's <c>authorization</c>.</summary>
    public string Header { get; }

    public bool Matches(string header) => CryptographicOperations.FixedTimeEquals(digest, Digest(header));

    private static byte[] Digest(string header) => SHA256.HashData(Encoding.UTF8.GetBytes(header));

    private static string Default(Settings settings)
    {
        if (settings.Bus is not { } broker)
        {
            return RandomNumberGenerator.GetHexString(40);
        }

        // Without one it is RabbitMQ's guest, which is as open to this machine as the key will be.
        string password = broker.UserInfo.Split(':', 2) is [_, var given] ? Uri.UnescapeDataString(given) : "guest";
        return password == "guest" && settings.EstimatorUrl is { IsLoopback: false }
            ? throw new SettingException($"{Setting} must be set, alike for the estimator and the assigner: "
                + "the estimator listens beyond loopback, and HHC_BUS has no password of its own to derive a key from.")
            : Convert.ToHexString(
                Rfc2898DeriveBytes.Pbkdf2(password, "hhc-estimator"u8, Rounds, HashAlgorithmName.SHA256, 20));
    }
}
