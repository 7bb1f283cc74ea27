package dev.cachette.spring.oauth2;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The properties under {@code cachette.oauth2}.
 *
 * @param enabled Whether to keep Spring Security's authorized clients in the vault.
 * @param namespace Namespace that holds the tokens.
 * @param clockSkew How long before its end an access token is refreshed at the latest. It must be
 *     no less than that of any of the application's OAuth2AuthorizedClientProviders.
 * @param abandonAfter How long after its access token has expired a grant that nobody uses is
 *     deleted.
 */
@ConfigurationProperties("cachette.oauth2")
public record OAuth2Properties(
    @DefaultValue("true") boolean enabled,
    @DefaultValue("oauth2") String namespace,
    @DefaultValue("60s") Duration clockSkew,
    @DefaultValue("90d") Duration abandonAfter) {}
