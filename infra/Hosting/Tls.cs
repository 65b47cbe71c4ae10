using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Hhc.Infra.Hosting;

/// <summary>
/// The certificate that a service shows, and the private authorities that it trusts beside the system's.
/// </summary>
internal sealed class Tls
{
    private const string CertificateSetting = "HHC_TLS_CERT";
    private const string KeySetting = "HHC_TLS_KEY";
    private const string AuthoritySetting = "HHC_TLS_CA";

    private static readonly Oid ServerAuthentication = new("1.3.6.1.5.5.7.3.1");

    private readonly X509Certificate2Collection authorities;
    private readonly X509Certificate2Collection chain;
    private readonly X509Certificate2? own;
    private readonly bool kestrelHasOne;

    public Tls(IConfiguration configuration)
    {
        authorities = Certificates(configuration, AuthoritySetting);
        chain = Certificates(configuration, CertificateSetting);
        own = chain.Count == 0 ? null : Load(KeySetting, "the certificate's unencrypted private key", () =>
        {
            using var paired = X509Certificate2.CreateFromPemFile(
                Settings.Read(configuration, CertificateSetting)!, Settings.Read(configuration, KeySetting));

            // Windows cannot serve with a key that exists only in memory.
            return X509CertificateLoader.LoadPkcs12(paired.Export(X509ContentType.Pkcs12), null);
        });
        kestrelHasOne = configuration.GetSection("Kestrel:Certificates:Default").Exists();
    }

    /// <summary>Stops the start where a setting asks to listen with TLS, and there is no certificate to show.</summary>
    public void RequireCertificate(string setting)
    {
        if (own is null && !kestrelHasOne)
        {
            throw new SettingException($"{setting} asks for https, so {CertificateSetting} must name a PEM file.");
        }
    }

    public void Show(HttpsConnectionAdapterOptions https)
    {
        if (own is not null)
        {
            (https.ServerCertificate, https.ServerCertificateChain) = (own, chain);
        }
    }

    /// <summary>
    /// Judges a server's certificate. A private authority vouches for the signer, never for the name.
    /// </summary>
    public bool Accepts(object sender, X509Certificate? certificate, X509Chain? shown, SslPolicyErrors errors)
    {
        if (errors != SslPolicyErrors.RemoteCertificateChainErrors || authorities.Count == 0
            || certificate is not X509Certificate2 server)
        {
            return errors == SslPolicyErrors.None;
        }

        using var own = new X509Chain();
        own.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        own.ChainPolicy.CustomTrustStore.AddRange(authorities);
        own.ChainPolicy.ExtraStore.AddRange(shown?.ChainPolicy.ExtraStore ?? []);
        own.ChainPolicy.ApplicationPolicy.Add(ServerAuthentication);
        own.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        own.ChainPolicy.DisableCertificateDownloads = true;
        return own.Build(server);
    }

    private static X509Certificate2Collection Certificates(IConfiguration configuration, string name) =>
        Settings.Read(configuration, name) is not { } path ? [] : Load(name, "certificates", () =>
        {
            X509Certificate2Collection found = [];
            found.ImportFromPemFile(path);
            return found.Count > 0 ? found : throw new CryptographicException();
        });

    /// <summary>
    /// The error's own words are left out: they repeat the setting, which may be a key pasted by mistake.
    /// </summary>
    private static T Load<T>(string name, string content, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            string cause =
                error is IOException or UnauthorizedAccessException ? "cannot be read" : "holds no such thing";
            throw new SettingException($"{name} must name a PEM file with {content}, but the file {cause}.");
        }
    }
}
