import type { SiteDescription } from "../api.js";
import { type Entity, nodeEntities, siteEntities, targetEntities } from "./entities.js";
import { DEFAULT_DISCOVERY_PREFIX } from "./options.js";
import { discoveryId, OFFLINE, ONLINE, Topics } from "./topics.js";

/** A retained topic. Its payload is worded only when it is sent, so it is never out of date. */
export type Retained = [topic: string, payload: () => string];

/** Home Assistant's discovery messages: one for each entity, which is one value of a device. */
export class Discovery {
  /** Matches this site's messages, and no others. */
  readonly filter: string;
  /** Where Home Assistant says that it has started. Changing its prefix does not move that, but users often do. */
  readonly birthTopics: string[];
  private readonly siteId: string;
  private readonly topics: Topics;
  private readonly entities: Record<"node" | "target", Entity[]>;

  constructor(
    private readonly prefix: string,
    private readonly site: SiteDescription,
  ) {
    this.siteId = discoveryId("picket", site.name);
    this.topics = new Topics(site.name);
    this.filter = `${prefix}/+/${this.siteId}/+/config`;
    this.birthTopics = [...new Set([DEFAULT_DISCOVERY_PREFIX, prefix])].map((start) => `${start}/status`);
    this.entities = { node: nodeEntities(site), target: targetEntities(site) };
  }

  ofSite(): Retained[] {
    const device = { identifiers: [this.siteId], name: this.site.name, manufacturer: "Picket", model: "Station" };
    return siteEntities(this.site).map((entity) => this.message(entity, "site", device, this.topics.state));
  }

  of(subject: "node" | "target", id: string): Retained[] {
    const deviceId = discoveryId(subject, id);
    const device = {
      identifiers: [`${this.siteId}__${deviceId}`],
      name: `${this.site.name} ${subject} ${id}`,
      manufacturer: "Picket",
      model: subject === "node" ? "Node" : "Target",
      via_device: this.siteId,
    };
    const topic = this.topics.of(subject, id);
    return this.entities[subject].map((entity) => this.message(entity, deviceId, device, topic));
  }

  private message(entity: Entity, deviceId: string, device: object, topic: string): Retained {
    const { platform, key, config, availableIf } = entity;
    const objectId = `${deviceId}__${key}`;
    const payload = (): string =>
      JSON.stringify({
        ...config,
        unique_id: `${this.siteId}__${objectId}`,
        ...("value_template" in config && { state_topic: topic }),
        ...("json_attributes_template" in config && { json_attributes_topic: topic }),
        ...this.availability(topic, availableIf),
        device,
        origin: { name: "Picket" },
      });
    return [`${this.prefix}/${platform}/${this.siteId}/${objectId}/config`, payload];
  }

  private availability(topic: string, condition: string | undefined): object {
    if (!condition) return { availability_topic: this.topics.status };
    const own = { topic, value_template: `{{ '${ONLINE}' if ${condition} else '${OFFLINE}' }}` };
    return { availability: [{ topic: this.topics.status }, own], availability_mode: "all" };
  }
}
