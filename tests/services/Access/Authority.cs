using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Hhc.Services.Tests.Access;

/// <summary>A private certificate authority, which signs through an intermediate one, and its PEM files.</summary>
internal sealed class Authority : IDisposable
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    private readonly Folder folder = new();
    private readonly X509Certificate2 signer;

    public Authority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        Root = Request($"root {Guid.NewGuid()}", key, signs: true).CreateSelfSigned(Now.AddDays(-9), Now.AddDays(9));
        using var signing = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 between =
            Request($"signer {Guid.NewGuid()}", signing, signs: true)
                .Create(Root, Now.AddDays(-8), Now.AddDays(8), [1]);
        signer = between.CopyWithPrivateKey(signing);
        File.WriteAllText(RootFile, Root.ExportCertificatePem());
        File.WriteAllText(ChainFile, $"{signer.ExportCertificatePem()}\n{Root.ExportCertificatePem()}");
    }

    public X509Certificate2 Root { get; }

    public string RootFile => folder["root.pem"];

    public string ChainFile => folder["chain.pem"];

    /// <summary>The files of a server's certificate with its chain, and of its key.</summary>
    public (string Certificate, string Key) Issue(string address = "127.0.0.1", int daysLeft = 1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = Request("server", key, signs: false);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 issued =
            request.Create(signer, Now.AddDays(-7), Now.AddDays(daysLeft), [1, .. Guid.NewGuid().ToByteArray()]);
        string name = folder[issued.SerialNumber];
        File.WriteAllText($"{name}.pem", $"{issued.ExportCertificatePem()}\n{signer.ExportCertificatePem()}");
        File.WriteAllText($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return ($"{name}.pem", $"{name}.key");
    }

    public void Dispose()
    {
        Root.Dispose();
        signer.Dispose();
        folder.Dispose();
    }

    private static CertificateRequest Request(string name, ECDsa key, bool signs) =>
        new($"CN={name}", key, HashAlgorithmName.SHA256)
        {
            CertificateExtensions =
            {
                new X509BasicConstraintsExtension(signs, false, 0, critical: true),
                new X509KeyUsageExtension(
                    signs ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature, critical: true),
            },
        };
}
