// SPDX-License-Identifier: LGPL-2.1-or-later OR GPL-2.0-or-later
// Cameras that serve known bytes under packed fourccs, which no virtual driver in Linux has.
// Unbinding a platform device unplugs its camera. camera.h has the tests' view of all this.
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-v4l2.h>
#include <media/videobuf2-vmalloc.h>

#define FIRST_NODE 10
#define DATA_OFFSET 32
#define FAULT_CONTROL (V4L2_CID_USER_BASE + 0xf000)
#define FOURCC(text) v4l2_fourcc((text)[0], (text)[1], (text)[2], (text)[3])

enum kind { DISCRETE, STEPWISE, CONTINUOUS, MEDIA_CONTROLLER, NO_RAW, KINDS };
enum fault { NO_FAULT, SHORT_FRAMES, STALL, GIVE_COMPRESSED, GIVE_YUYV, GIVE_SMALLER };

struct format {
  const char* fourcc;
  u32 bits_per_pixel;
};

// The unpacked ones come first, so that a source has to put the packed ones first itself.
static const struct format formats[] = {
    {"YUYV", 16}, {"BA81", 8},  {"BA12", 16}, {"GREY", 8},  {"pBAA", 10}, {"pgCC", 12},
    {"pREE", 14}, {"Y10P", 10}, {"MBBA", 10}, {"MBGC", 12}, {"MBRE", 14}, {"MFB8", 12},
    {"MFGA", 15}, {"MFgC", 18}, {"MFBE", 21}, {"CR10", 11}, {"PC1R", 8}};
static const struct v4l2_frmsize_discrete sizes[] = {{64, 8}, {514, 6}, {320, 24}};
static const u32 rates[] = {100, 30, 10};

struct buffer {
  struct vb2_v4l2_buffer vb;
  struct list_head link;
};

struct camera {
  enum kind kind;
  struct v4l2_device v4l2;
  struct video_device node;
  struct v4l2_ctrl_handler controls;
  struct v4l2_ctrl* fault;
  struct vb2_queue queue;
  struct mutex lock;
  spinlock_t waiting_lock;
  struct list_head waiting;
  struct task_struct* sensor;
  struct v4l2_pix_format pix;
  u32 rate;
};

static bool is_multiplanar(const struct camera* camera) {
  return camera->kind == STEPWISE || camera->kind == MEDIA_CONTROLLER;
}

static u32 data_offset(const struct camera* camera) {
  return is_multiplanar(camera) ? DATA_OFFSET : 0;
}

static const struct format* find_format(u32 fourcc) {
  size_t i;

  for (i = 0; i < ARRAY_SIZE(formats); i++) {
    if (FOURCC(formats[i].fourcc) == fourcc)
      return &formats[i];
  }
  return &formats[0];
}

static void adjust(struct camera* camera, struct v4l2_pix_format* pix) {
  const int fault = camera->fault->cur.val;
  const struct format* format =
      find_format(fault == GIVE_COMPRESSED ? FOURCC("PC1R") : pix->pixelformat);

  if (camera->kind == NO_RAW || fault == GIVE_YUYV)
    format = &formats[0];
  pix->pixelformat = FOURCC(format->fourcc);
  pix->width = clamp(pix->width, 16U, 1024U) & ~1U;
  pix->height = clamp(pix->height, 4U, 64U) - (fault == GIVE_SMALLER ? 2 : 0);
  pix->field = V4L2_FIELD_NONE;
  pix->colorspace = format == &formats[0] ? V4L2_COLORSPACE_SRGB : V4L2_COLORSPACE_RAW;
  pix->bytesperline = ALIGN(DIV_ROUND_UP(pix->width * format->bits_per_pixel, 8), 16) + 16;
  // With room to spare, so that a frame's size does not give its stride away.
  pix->sizeimage = data_offset(camera) + pix->bytesperline * pix->height + 3;
}

static void report(const struct v4l2_pix_format* pix, struct v4l2_format* f) {
  if (!V4L2_TYPE_IS_MULTIPLANAR(f->type)) {
    f->fmt.pix = *pix;
    return;
  }
  f->fmt.pix_mp = (struct v4l2_pix_format_mplane){
      .width = pix->width,
      .height = pix->height,
      .pixelformat = pix->pixelformat,
      .field = pix->field,
      .colorspace = pix->colorspace,
      .num_planes = 1,
      .plane_fmt = {{.sizeimage = pix->sizeimage, .bytesperline = pix->bytesperline}}};
}

// Both APIs start their format with the same three fields.
static struct v4l2_pix_format grant(struct camera* camera, struct v4l2_format* f) {
  struct v4l2_pix_format pix = {.width = f->fmt.pix.width,
                                .height = f->fmt.pix.height,
                                .pixelformat = f->fmt.pix.pixelformat};

  adjust(camera, &pix);
  report(&pix, f);
  return pix;
}

static int query_cap(struct file* file, void* priv, struct v4l2_capability* cap) {
  strscpy(cap->driver, KBUILD_MODNAME, sizeof(cap->driver));
  strscpy(cap->card, video_devdata(file)->name, sizeof(cap->card));
  return 0;
}

static int enum_format(struct file* file, void* priv, struct v4l2_fmtdesc* f) {
  const struct camera* camera = video_drvdata(file);

  if (f->index >= (camera->kind == NO_RAW ? 1 : ARRAY_SIZE(formats)))
    return -EINVAL;
  f->pixelformat = FOURCC(formats[f->index].fourcc);
  // Or the core complains about the fourccs that it does not know.
  strscpy(f->description, formats[f->index].fourcc, sizeof(f->description));
  return 0;
}

static int get_format(struct file* file, void* priv, struct v4l2_format* f) {
  report(&((struct camera*)video_drvdata(file))->pix, f);
  return 0;
}

static int try_format(struct file* file, void* priv, struct v4l2_format* f) {
  grant(video_drvdata(file), f);
  return 0;
}

static int set_format(struct file* file, void* priv, struct v4l2_format* f) {
  struct camera* camera = video_drvdata(file);

  if (vb2_is_busy(&camera->queue))
    return -EBUSY;
  camera->pix = grant(camera, f);
  return 0;
}

static int enum_sizes(struct file* file, void* priv, struct v4l2_frmsizeenum* f) {
  const enum kind kind = ((struct camera*)video_drvdata(file))->kind;
  const u32 step = kind == STEPWISE ? 2 : 1;

  if (f->index >= (kind == DISCRETE ? ARRAY_SIZE(sizes) : 1))
    return -EINVAL;
  if (kind == DISCRETE) {
    f->type = V4L2_FRMSIZE_TYPE_DISCRETE;
    f->discrete = sizes[f->index];
  } else {
    f->type = kind == STEPWISE ? V4L2_FRMSIZE_TYPE_STEPWISE : V4L2_FRMSIZE_TYPE_CONTINUOUS;
    f->stepwise = (struct v4l2_frmsize_stepwise){16, 1024, step, 4, 64, step};
  }
  return 0;
}

static int enum_intervals(struct file* file, void* priv, struct v4l2_frmivalenum* f) {
  const enum kind kind = ((struct camera*)video_drvdata(file))->kind;

  if (f->index >= (kind == DISCRETE ? ARRAY_SIZE(rates) : 1))
    return -EINVAL;
  if (kind == DISCRETE) {
    f->type = V4L2_FRMIVAL_TYPE_DISCRETE;
    f->discrete = (struct v4l2_fract){1, rates[f->index]};
  } else {
    f->type = kind == STEPWISE ? V4L2_FRMIVAL_TYPE_STEPWISE : V4L2_FRMIVAL_TYPE_CONTINUOUS;
    f->stepwise = (struct v4l2_frmival_stepwise){{1, 100}, {1, 5}, {1, kind == STEPWISE ? 100 : 1}};
  }
  return 0;
}

static int get_parameters(struct file* file, void* priv, struct v4l2_streamparm* p) {
  p->parm.capture.capability = V4L2_CAP_TIMEPERFRAME;
  p->parm.capture.timeperframe =
      (struct v4l2_fract){1, ((struct camera*)video_drvdata(file))->rate};
  return 0;
}

static int set_parameters(struct file* file, void* priv, struct v4l2_streamparm* p) {
  const struct v4l2_fract time = p->parm.capture.timeperframe;

  if (time.numerator != 0)
    ((struct camera*)video_drvdata(file))->rate =
        clamp(time.denominator / time.numerator, 5U, 100U);
  return get_parameters(file, priv, p);
}

static struct buffer* take_waiting(struct camera* camera) {
  struct buffer* buffer;

  spin_lock(&camera->waiting_lock);
  buffer = list_first_entry_or_null(&camera->waiting, struct buffer, link);
  if (buffer)
    list_del(&buffer->link);
  spin_unlock(&camera->waiting_lock);
  return buffer;
}

static void expose(struct camera* camera, struct vb2_v4l2_buffer* vb, u32 sequence) {
  const u32 offset = data_offset(camera);
  const bool cut = camera->fault->cur.val == SHORT_FRAMES && sequence % 3 == 1;
  u8* bytes = vb2_plane_vaddr(&vb->vb2_buf, 0);
  u32 i;

  memset(bytes, 0xee, offset);
  for (i = 0; i < camera->pix.sizeimage - offset; i++)
    bytes[offset + i] = (i + sequence * 7919) * 2654435761U >> 24;
  vb2_set_plane_payload(&vb->vb2_buf, 0, cut ? offset + 100 : camera->pix.sizeimage);
  vb->vb2_buf.planes[0].data_offset = offset;
  vb->vb2_buf.timestamp = ktime_get_ns();
  vb->sequence = sequence;
  vb->field = V4L2_FIELD_NONE;
  vb2_buffer_done(&vb->vb2_buf, VB2_BUF_STATE_DONE);
}

// Like a real sensor it counts the frames for which it has no buffer.
static int run_sensor(void* data) {
  struct camera* camera = data;
  u32 sequence;

  for (sequence = 0; !kthread_should_stop(); sequence++) {
    struct buffer* buffer;

    schedule_timeout_interruptible(msecs_to_jiffies(1000 / camera->rate));
    buffer = camera->fault->cur.val == STALL ? NULL : take_waiting(camera);
    if (buffer)
      expose(camera, &buffer->vb, sequence);
  }
  return 0;
}

static int set_up_queue(struct vb2_queue* queue, unsigned int* buffers, unsigned int* planes,
                        unsigned int plane_sizes[], struct device* allocators[]) {
  *planes = 1;
  plane_sizes[0] = ((struct camera*)vb2_get_drv_priv(queue))->pix.sizeimage;
  return 0;
}

static void queue_buffer(struct vb2_buffer* vb) {
  struct camera* camera = vb2_get_drv_priv(vb->vb2_queue);

  spin_lock(&camera->waiting_lock);
  list_add_tail(&container_of(to_vb2_v4l2_buffer(vb), struct buffer, vb)->link, &camera->waiting);
  spin_unlock(&camera->waiting_lock);
}

static void return_buffers(struct camera* camera, enum vb2_buffer_state state) {
  struct buffer* buffer;

  while ((buffer = take_waiting(camera)))
    vb2_buffer_done(&buffer->vb.vb2_buf, state);
}

// The media-controller camera's pads are set to 320x24, 12-bit GRBG.
static bool matches_pads(const struct v4l2_pix_format* pix) {
  return pix->width == 320 && pix->height == 24 &&
         (pix->pixelformat == FOURCC("pgCC") || pix->pixelformat == FOURCC("BA12"));
}

static int start_streaming(struct vb2_queue* queue, unsigned int count) {
  struct camera* camera = vb2_get_drv_priv(queue);

  if (camera->kind == MEDIA_CONTROLLER && !matches_pads(&camera->pix))
    camera->sensor = ERR_PTR(-EPIPE);
  else
    camera->sensor = kthread_run(run_sensor, camera, KBUILD_MODNAME);
  if (IS_ERR(camera->sensor))
    return_buffers(camera, VB2_BUF_STATE_QUEUED);
  return PTR_ERR_OR_ZERO(camera->sensor);
}

static void stop_streaming(struct vb2_queue* queue) {
  struct camera* camera = vb2_get_drv_priv(queue);

  kthread_stop(camera->sensor);
  return_buffers(camera, VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops queue_ops = {
    .queue_setup = set_up_queue,
    .buf_queue = queue_buffer,
    .start_streaming = start_streaming,
    .stop_streaming = stop_streaming,
    .wait_prepare = vb2_ops_wait_prepare,
    .wait_finish = vb2_ops_wait_finish,
};

static const struct v4l2_ioctl_ops ioctl_ops = {
    .vidioc_querycap = query_cap,
    .vidioc_enum_fmt_vid_cap = enum_format,
    .vidioc_g_fmt_vid_cap = get_format,
    .vidioc_g_fmt_vid_cap_mplane = get_format,
    .vidioc_try_fmt_vid_cap = try_format,
    .vidioc_try_fmt_vid_cap_mplane = try_format,
    .vidioc_s_fmt_vid_cap = set_format,
    .vidioc_s_fmt_vid_cap_mplane = set_format,
    .vidioc_enum_framesizes = enum_sizes,
    .vidioc_enum_frameintervals = enum_intervals,
    .vidioc_g_parm = get_parameters,
    .vidioc_s_parm = set_parameters,
    .vidioc_reqbufs = vb2_ioctl_reqbufs,
    .vidioc_querybuf = vb2_ioctl_querybuf,
    .vidioc_qbuf = vb2_ioctl_qbuf,
    .vidioc_dqbuf = vb2_ioctl_dqbuf,
    .vidioc_expbuf = vb2_ioctl_expbuf,
    .vidioc_streamon = vb2_ioctl_streamon,
    .vidioc_streamoff = vb2_ioctl_streamoff,
};

static const struct v4l2_file_operations file_ops = {
    .owner = THIS_MODULE,
    .open = v4l2_fh_open,
    .release = vb2_fop_release,
    .unlocked_ioctl = video_ioctl2,
    .read = vb2_fop_read,
    .mmap = vb2_fop_mmap,
    .poll = vb2_fop_poll,
};

static void release_camera(struct v4l2_device* v4l2) {
  struct camera* camera = container_of(v4l2, struct camera, v4l2);

  v4l2_ctrl_handler_free(&camera->controls);
  v4l2_device_unregister(v4l2);
  kfree(camera);
}

static int register_node(struct camera* camera) {
  const bool multiplanar = is_multiplanar(camera);
  struct video_device* node = &camera->node;
  int error;

  camera->queue.type =
      multiplanar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE;
  camera->queue.io_modes = VB2_MMAP | VB2_USERPTR | VB2_DMABUF | (multiplanar ? 0 : VB2_READ);
  camera->queue.drv_priv = camera;
  camera->queue.buf_struct_size = sizeof(struct buffer);
  camera->queue.ops = &queue_ops;
  camera->queue.mem_ops = &vb2_vmalloc_memops;
  camera->queue.timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
  camera->queue.lock = &camera->lock;
  camera->queue.dev = camera->v4l2.dev;
  error = vb2_queue_init(&camera->queue);
  if (error)
    return error;

  snprintf(node->name, sizeof(node->name), "Packed camera %d", camera->kind);
  node->v4l2_dev = &camera->v4l2;
  node->fops = &file_ops;
  node->ioctl_ops = &ioctl_ops;
  node->release = video_device_release_empty;
  node->lock = &camera->lock;
  node->queue = &camera->queue;
  node->device_caps =
      V4L2_CAP_STREAMING |
      (multiplanar ? V4L2_CAP_VIDEO_CAPTURE_MPLANE : V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_READWRITE);
  if (camera->kind == MEDIA_CONTROLLER) {
    node->device_caps |= V4L2_CAP_IO_MC;
    v4l2_disable_ioctl(node, VIDIOC_ENUM_FRAMESIZES);
    v4l2_disable_ioctl(node, VIDIOC_ENUM_FRAMEINTERVALS);
    v4l2_disable_ioctl(node, VIDIOC_G_PARM);
    v4l2_disable_ioctl(node, VIDIOC_S_PARM);
  }
  video_set_drvdata(node, camera);
  return video_register_device(node, VFL_TYPE_VIDEO, FIRST_NODE + camera->kind);
}

static int plug(struct platform_device* platform) {
  static const struct v4l2_ctrl_config fault = {.id = FAULT_CONTROL,
                                                .name = "Test Fault",
                                                .type = V4L2_CTRL_TYPE_INTEGER,
                                                .max = GIVE_SMALLER,
                                                .step = 1};
  struct camera* camera = kzalloc(sizeof(*camera), GFP_KERNEL);
  int error = camera ? v4l2_device_register(&platform->dev, &camera->v4l2) : -ENOMEM;

  if (error) {
    kfree(camera);
    return error;
  }
  camera->v4l2.release = release_camera;
  camera->v4l2.ctrl_handler = &camera->controls;
  camera->kind = platform->id;
  mutex_init(&camera->lock);
  spin_lock_init(&camera->waiting_lock);
  INIT_LIST_HEAD(&camera->waiting);
  v4l2_ctrl_handler_init(&camera->controls, 1);
  camera->fault = v4l2_ctrl_new_custom(&camera->controls, &fault, NULL);
  error = camera->controls.error;
  if (!error) {
    camera->rate = camera->kind == MEDIA_CONTROLLER ? 10 : 30;
    camera->pix =
        (struct v4l2_pix_format){.width = 320, .height = 24, .pixelformat = FOURCC("BA12")};
    adjust(camera, &camera->pix);
    error = register_node(camera);
  }
  if (error)
    v4l2_device_put(&camera->v4l2);
  return error;
}

static int unplug(struct platform_device* platform) {
  struct camera* camera = container_of(platform_get_drvdata(platform), struct camera, v4l2);

  vb2_video_unregister_device(&camera->node);
  v4l2_device_disconnect(&camera->v4l2);
  v4l2_device_put(&camera->v4l2);
  return 0;
}

static struct platform_driver driver = {
    .probe = plug, .remove = unplug, .driver = {.name = KBUILD_MODNAME}};

// There is no exit: the guest powers off with the module loaded.
static int __init start(void) {
  int error = platform_driver_register(&driver);
  int kind;

  for (kind = 0; kind < KINDS && !error; kind++)
    error = PTR_ERR_OR_ZERO(platform_device_register_simple(KBUILD_MODNAME, kind, NULL, 0));
  return error;
}
module_init(start);

MODULE_DESCRIPTION("Test cameras with packed raw formats");
MODULE_LICENSE("GPL");
